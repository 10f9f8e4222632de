// The package is held at 1.5: 1.6, which has types, needs a newer Node-API and crashes Node 20.
declare module 'fs-native-extensions' {
  /** Takes an exclusive lock, unless it is taken. A length of 0 means the whole file. */
  export function tryLock(fd: number, offset: number, length: number): boolean;
}
