import { one } from './dom.ts';

declare global {
  interface Window {
    SafeExamBrowser?: {
      security?: {
        configKey?: string;
        browserExamKey?: string;
        updateKeys?: (done: () => void) => void;
      };
    };
    gradelineKeysUpdated?: () => void;
  }
}

const UPDATE_MS = 2000;
const isHash = (value = ''): boolean => /^[\da-f]{64}$/i.test(value);

/** Inside Safe Exam Browser, shows the server its keys, and opens the exam if they are right. */
export async function showKeys(root: HTMLElement): Promise<void> {
  const security = window.SafeExamBrowser?.security;
  if (!security) return;
  if (!isHash(security.configKey)) {
    await new Promise<void>((resolve) => {
      // Its first version fills them in when asked, and then calls a global function by its name.
      function gradelineKeysUpdated(): void {
        resolve();
      }
      window.gradelineKeysUpdated = Object.defineProperty(gradelineKeysUpdated, 'name', {
        value: 'gradelineKeysUpdated',
      });
      security.updateKeys?.(window.gradelineKeysUpdated);
      setTimeout(resolve, UPDATE_MS);
    });
  }
  const response = await fetch(root.dataset.seb ?? '', {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({
      url: location.href,
      config_key_hash: security.configKey,
      browser_exam_key_hash: security.browserExamKey,
    }),
  }).catch(() => undefined);

  if (!response || response.status >= 500) setTimeout(() => void showKeys(root), UPDATE_MS);
  else if (response.ok) location.reload();
  else one(root, '[role=alert]', HTMLElement).hidden = false;
}
