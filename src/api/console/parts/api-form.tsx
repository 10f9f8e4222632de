import type { ComponentChildren, VNode } from 'preact';
import { CANVAS_PREFIX } from '../../canvas/wire.ts';
import { ADMIN_PREFIX } from '../../links.ts';
import type { FormSetup } from '../../pages/form-setup.ts';
import { useLinks } from './layout.tsx';

interface Props extends Partial<Omit<FormSetup, 'method' | 'isJson'>> {
  /** A method and a path of the admin API, or with `canvas` of Canvas's. */
  calls: `${'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
  canvas?: boolean;
  /** The words on its button. Without them, it is sent whenever it changes. */
  button?: string;
  look?: 'primary' | 'plain' | 'small';
  class?: string;
  id?: string;
  children?: ComponentChildren;
}

/**
 * The console has no routes that change anything. Its script sends these forms to the public API,
 * so each rule and each check exists once.
 */
export function ApiForm({
  calls,
  canvas,
  button,
  look,
  id,
  children,
  class: kind = look === 'small' && !children ? 'inline' : 'stack',
  ...rest
}: Props): VNode {
  const links = useLinks();
  const [method = '', path = ''] = calls.split(' ');
  const setup: FormSetup = {
    ...rest,
    method,
    isJson: !canvas,
    goesTo: rest.goesTo?.startsWith('/') ? links.path(rest.goesTo) : rest.goesTo,
  };
  return (
    <form
      method="post"
      action={links.path((canvas ? CANVAS_PREFIX : ADMIN_PREFIX) + path)}
      class={kind}
      id={id}
      data-api={JSON.stringify(setup)}
    >
      {children}
      {button && (
        <div class="actions">
          <button class={look}>{button}</button>
        </div>
      )}
      <div role="status" data-outcome />
    </form>
  );
}
