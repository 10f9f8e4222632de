// While a text is parsed, a numbered word stands for each reference. Its ends are rare letters,
// which Markdown reads as any other, and which cannot lengthen a LaTeX command.

export const MARK = /ǂ(\d+)ǂ/g;

export function markOf(index: number): string {
  return `ǂ${index}ǂ`;
}

export function marksIn(text: string): number[] {
  return [...text.matchAll(MARK)].map(([, index]) => Number(index));
}
