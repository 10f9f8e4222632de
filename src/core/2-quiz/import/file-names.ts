const LONGEST_NAME = 40;

/** A quiz's own files, and the names that Windows keeps for devices. */
const RESERVED = /^(quiz|handler|images|node_modules|con|prn|aux|nul|(com|lpt)\d)$/;

/** Gives out short names that every file system takes, and none twice. */
export class FileNames {
  readonly #taken = new Set<string>();
  readonly #counts = new Map<string, number>();

  next(title: string, fallback: string): string {
    const words =
      title
        .slice(0, 200)
        .normalize('NFKD')
        .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
        .normalize('NFC')
        .toLowerCase()
        .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
    const joined = words.join('-');
    const short =
      joined.length > LONGEST_NAME
        ? joined
            .slice(0, LONGEST_NAME + 1)
            .replace(/-[^-]*$|.$/su, '')
            .toWellFormed()
        : joined;
    const stem =
      short === ''
        ? fallback
        : /^[\d-]+$/.test(short) || RESERVED.test(short)
          ? `${fallback}-${short}`
          : short;
    let [name, count] = [stem, this.#counts.get(stem) ?? 1];
    while (this.#taken.has(name)) name = `${stem}-${++count}`;
    this.#counts.set(stem, count);
    this.#taken.add(name);
    return name;
  }
}
