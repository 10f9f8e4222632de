import type { Handshake } from '../lti/handshake.ts';
import { one } from './dom.ts';

/** Canvas's mobile apps never answer. */
const PATIENCE_MS = { put: 1500, get: 8000 };

const root = one(document, '[data-handshake]', HTMLElement);
const handshake = JSON.parse(root.dataset.handshake ?? '') as Handshake;
const lms = (window.opener as Window | null) ?? window.parent;

if (handshake.step === 'close') lms.postMessage({ subject: 'org.imsglobal.lti.close' }, '*');
else {
  const isStored = await useStorage(handshake);
  if (handshake.step === 'put')
    location.replace(isStored ? handshake.ifStored : handshake.otherwise);
  else if (isStored) one(root, 'form', HTMLFormElement).submit();
  else one(root, '[role=alert]', HTMLElement).hidden = false;
}

/** Whether the platform's storage holds the value afterwards. */
function useStorage({
  step,
  target,
  origin,
  key,
  value,
}: Exclude<Handshake, { step: 'close' }>): Promise<boolean> {
  const [subject, id] = [`lti.${step}_data`, `${step} ${key}`];
  return new Promise((resolve) => {
    addEventListener(
      'message',
      ({ origin: from, data }: MessageEvent<Record<string, unknown> | null>) => {
        if (from === origin && data?.subject === `${subject}.response` && data.message_id === id)
          resolve(!data.error && data.value === value);
      },
    );
    setTimeout(() => resolve(false), PATIENCE_MS[step]);
    frameNamed(target).postMessage(
      { subject, message_id: id, key, ...(step === 'put' && { value }) },
      origin,
    );
  });
}

/** Asking another origin's window for a frame that it lacks throws. */
function frameNamed(name: string): Window {
  try {
    return (Reflect.get(lms.frames, name) as Window | undefined) ?? lms;
  } catch {
    return lms;
  }
}
