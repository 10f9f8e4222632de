/** `04:05`, or `1:04:05` from an hour on. */
export function formatSeconds(seconds: number): string {
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  const hours = Math.floor(seconds / 3600);
  return `${hours > 0 ? `${hours}:` : ''}${twoDigits(seconds / 60)}:${twoDigits(seconds)}`;
}
