/** What a page's script says to the LMS's window. */
export type Handshake =
  | { step: 'close' }
  | ({ step: 'put'; ifStored: string; otherwise: string } & Stored)
  | ({ step: 'get' } & Stored);

interface Stored {
  /** The name of the LMS's frame, and its origin. */
  target: string;
  origin: string;
  key: string;
  value: string;
}
