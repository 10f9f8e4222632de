import type { VNode } from 'preact';

export interface Tab {
  label: string;
  href: string;
  isCurrent: boolean;
}

export function Tabs({ label, tabs, id }: { label: string; tabs: Tab[]; id?: string }): VNode {
  return (
    <nav class="tabs" aria-label={label} id={id}>
      {tabs.map((tab) => (
        <a href={tab.href} aria-current={tab.isCurrent ? 'page' : undefined}>
          {tab.label}
        </a>
      ))}
    </nav>
  );
}
