// The published types need the browser's, and this is all that we use.
declare module 'turndown' {
  export interface HtmlElement {
    nodeName: string;
    innerHTML: string;
    parentNode: HtmlElement | null;
    children: ArrayLike<HtmlElement>;
    getAttribute(name: string): string | null;
  }

  export interface Rule {
    filter: string | string[] | ((node: HtmlElement) => boolean);
    replacement: (content: string, node: HtmlElement) => string;
  }

  export default class TurndownService {
    constructor(options: Record<string, string | Rule['replacement']>);
    escape: (text: string) => string;
    addRule(name: string, rule: Rule): this;
    turndown(html: string): string;
  }
}
