import { expect, test } from 'vitest';
import { configKeyOf, provesKey } from '#operations/room/safe-exam-browser.ts';

const SECOND_KEY = '84f16e9240400fe9566ec689e930eee8eba298cf0c9d38a02a0a017d23e9c26c';

test('the Config Key is the one that Moodle expects for the same settings', () => {
  const settings = {
    URLFilterRules: [{ regex: false, expression: 'test.com', active: true, action: 1 }],
    URLFilterEnableContentFilter: false,
    URLFilterEnable: true,
    startURL: 'https://www.example.com/moodle/mod/quiz/view.php?id=1',
    ...{ showTime: false, showTaskBar: true, showReloadButton: true, showInputLanguage: true },
    ...{ sendBrowserExamKey: true, quitURLConfirm: true, examSessionClearCookiesOnStart: false },
    hashedQuitPassword: '9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08',
    ...{ browserWindowWebView: 3, browserWindowAllowReload: true },
    ...{ audioMute: false, audioControlEnabled: true, allowWlan: false, allowSpellCheck: false },
    ...{ allowQuit: true, allowPreferencesWindow: false },
  };
  expect(configKeyOf(settings)).toBe(
    '65ff7a3b8aec80e58fbe2e7968826c33cbf0ac444a748055ebe665829cbf4201',
  );
});

test('nothing is escaped in what the Config Key is made of', () => {
  const settings = {
    startURL: 'https://exam.example/start?a=1&b=2',
    quitURL: 'https://exam.example/quit',
    URLFilterRules: [{ action: 1, active: true, expression: 'exam\\.example', regex: true }],
    sendBrowserExamKey: true,
    browserWindowWebView: 3,
  };
  expect(configKeyOf(settings)).toBe(SECOND_KEY);
});

test('a hash covers the URL with its query, and without its fragment', () => {
  const hash = '8340ea6e99a1f9a17b4b9a69f2c228042a4fe1242729fc3a73b0a634c8ba86fe';
  expect(provesKey(hash, 'https://exam.example/start?a=1&b=2#top', [SECOND_KEY])).toBe(true);
  expect(provesKey(hash, 'https://exam.example/start', [SECOND_KEY])).toBe(false);
});
