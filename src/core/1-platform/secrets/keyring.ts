import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { isSameSecret } from './tokens.ts';

const FORMAT = 1;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Everything that depends on GRADELINE_SECRET_KEY. */
export class Keyring {
  readonly #sealingKey: Buffer;
  readonly #derivingKey: Buffer;

  constructor(secretKey: string) {
    const subkey = (purpose: string): Buffer =>
      Buffer.from(hkdfSync('sha256', secretKey, 'gradeline', purpose, 32));
    this.#sealingKey = subkey('sealing');
    this.#derivingKey = subkey('deriving');
  }

  /** Encrypts with AES-256-GCM. It opens only for the same `owner`, so rows cannot be swapped. */
  seal(secret: string, owner: string): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.#sealingKey, nonce);
    cipher.setAAD(Buffer.from(owner));
    const encrypted = Buffer.concat([cipher.update(secret, 'utf8'), cipher.final()]);
    return Buffer.concat([Buffer.of(FORMAT), nonce, encrypted, cipher.getAuthTag()]);
  }

  /** Throws if the bytes were sealed with another key or for another owner. */
  open(sealed: Buffer, owner: string): string {
    const nonce = sealed.subarray(1, 1 + NONCE_BYTES);
    const decipher = createDecipheriv('aes-256-gcm', this.#sealingKey, nonce, {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(owner)).setAuthTag(sealed.subarray(-TAG_BYTES));
    const encrypted = sealed.subarray(1 + NONCE_BYTES, -TAG_BYTES);
    return Buffer.concat([decipher.update(encrypted), decipher.final()]).toString('utf8');
  }

  /** A token that can be worked out again from its subject, and so is never stored. */
  derive(subject: string): string {
    return createHmac('sha256', this.#derivingKey).update(subject).digest('hex');
  }

  /** A token that stands for its subject until a moment, which it carries in the open. */
  pass(subject: string, until: Date): string {
    const end = Math.floor(+until / 1000);
    return `${end}-${this.derive(`pass ${end} ${subject}`)}`;
  }

  isPass(subject: string, pass: string, now: Date): boolean {
    const until = new Date(Number.parseInt(pass) * 1000);
    return until > now && isSameSecret(pass, this.pass(subject, until));
  }
}
