import { timingSafeEqual } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { forbidden, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { hashToken } from '#platform/secrets/tokens.ts';
import { folded } from '../accounts/users.ts';
import { findTokenOwner, type WithAdminToken } from './api-tokens.ts';
import { FIRST_ADMIN } from './authority.ts';
import { type Credential, findByPassword } from './passwords.ts';
import { networkOf, Throttle } from './throttle.ts';

/**
 * Tells whose a token is. By address, only failures are limited: a generated token cannot be guessed, so a good
 * one always passes, and nobody can lock out the others behind their address.
 */
export class Gatekeeper {
  readonly #failures = new Throttle({ of: 'failures', most: 30, seconds: 60 });
  readonly #guessesAtLogin = new Throttle({ of: 'failures', most: 10, seconds: 900 });
  readonly #guessesFromNetwork = new Throttle({ of: 'failures', most: 100, seconds: 900 });
  readonly #callsOfAttempt = new Throttle({ of: 'requests', most: 1200, seconds: 60 });
  readonly #adminNetworks = new LRUCache<string, true>({ max: 1000 });

  constructor(private readonly parts: Uses<'db'> & WithAdminToken) {}

  /** The id of the token's user. */
  async admit(token: string, ip: string): Promise<number> {
    const network = networkOf(ip);
    const hash = hashToken(token);
    // A person chose GRADELINE_ADMIN_TOKEN, so a network that is guessing does not get to try it.
    const mayTryChosen = !this.#failures.isSpent(network) || this.#adminNetworks.has(network);
    if (mayTryChosen && isChosenToken(this.parts, hash)) {
      this.#adminNetworks.set(network, true);
      return FIRST_ADMIN.userId;
    }
    const userId = await findTokenOwner(this.parts.db, hash);
    if (userId !== undefined) return userId;
    throw this.failed(ip, new Refusal('unauthenticated', 'bad_token', 'The token is not valid.'));
  }

  /** A password can be guessed, so each try is counted before it is checked. */
  async admitByPassword(login: string, password: string, ip: string): Promise<Credential> {
    // With the network in the key, a stranger cannot lock a teacher out from elsewhere.
    const key = `${networkOf(ip)} ${folded(login)}`;
    this.#guessesAtLogin.spend(key);
    this.#guessesFromNetwork.spend(networkOf(ip));
    const credential = await findByPassword(this.parts.db, login, password);
    if (!credential) throw forbidden('bad_password', 'The email or the password is wrong.');
    this.#guessesAtLogin.forgive(key);
    this.#guessesFromNetwork.refund(networkOf(ip));
    return credential;
  }

  /** Keeps one student's runaway client from slowing the others. A page needs a tenth of this. */
  countCall(attemptId: number): void {
    this.#callsOfAttempt.spend(String(attemptId));
  }

  /** Counts a failure, and hands back its refusal unless there have been too many. */
  failed(ip: string, refusal: Refusal): Refusal {
    this.#failures.spend(networkOf(ip));
    return refusal;
  }
}

export function isChosenToken({ adminTokenHash }: WithAdminToken, hash: Buffer): boolean {
  return adminTokenHash !== undefined && timingSafeEqual(hash, adminTokenHash);
}
