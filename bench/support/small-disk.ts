import { execFile } from 'node:child_process';
import { statfs } from 'node:fs/promises';
import { promisify } from 'node:util';

const run = promisify(execFile);

const ROOMY = 'size=50%';

/** A file system in memory, whose free room can be taken away. */
export class SmallDisk {
  private constructor(private readonly folder: string) {}

  /** Undefined without the privilege to mount one. */
  static mount(folder: string): Promise<SmallDisk | undefined> {
    return run('mount', ['-t', 'tmpfs', '-o', `${ROOMY},mode=700`, 'tmpfs', folder]).then(
      () => new SmallDisk(folder),
      () => undefined,
    );
  }

  /** Shrinks it to what it holds. False if it has grown meanwhile, or room is left. */
  async fill(): Promise<boolean> {
    const { blocks, bfree, bsize } = await statfs(this.folder);
    await this.#resize(`size=${(blocks - bfree) * bsize}`).catch(() => undefined);
    return (await statfs(this.folder)).bfree === 0;
  }

  async free(): Promise<void> {
    await this.#resize(ROOMY);
  }

  async unmount(): Promise<void> {
    await run('umount', ['--lazy', this.folder]);
  }

  #resize(size: string): Promise<unknown> {
    return run('mount', ['-o', `remount,${size}`, this.folder]);
  }
}
