import { timingSafeEqual } from 'node:crypto';
import { forbidden, Refusal } from '#platform/errors.ts';
import type { Uses } from '#platform/parts.ts';
import { hashToken } from '#platform/secrets/tokens.ts';
import { folded } from '../accounts/users.ts';
import { AdminNetworks } from './admin-networks.ts';
import { findTokenOwner, type WithAdminToken } from './api-tokens.ts';
import { FIRST_ADMIN } from './authority.ts';
import { FailureCount, refuseFor } from './failure-count.ts';
import { type Credential, findByPassword } from './passwords.ts';
import { networkOf, Throttle } from './throttle.ts';

/**
 * Tells whose a token is. By address, only failures are limited: a generated token cannot be guessed, so a good
 * one always passes, and nobody can lock out the others behind their address.
 */
export class Gatekeeper {
  readonly #failures: FailureCount;
  readonly #guessesAtLogin: FailureCount;
  readonly #guessesFromNetwork: FailureCount;
  readonly #adminNetworks: AdminNetworks;
  /** Counted in this process alone, so that a save pays for no statement. */
  readonly #callsOfAttempt = new Throttle({ of: 'requests', most: 1200, seconds: 60 });

  constructor(private readonly parts: Uses<'db' | 'keyring'> & WithAdminToken) {
    this.#failures = new FailureCount(parts, {
      name: 'token',
      most: 30,
      seconds: 60,
      isFinal: true,
    });
    this.#guessesAtLogin = new FailureCount(parts, { name: 'login', most: 10, seconds: 900 });
    this.#guessesFromNetwork = new FailureCount(parts, {
      name: 'network',
      most: 100,
      seconds: 900,
    });
    this.#adminNetworks = new AdminNetworks(parts);
  }

  /** The id of the token's user. */
  async admit(token: string, ip: string): Promise<number> {
    const network = networkOf(ip);
    const hash = hashToken(token);
    const isChosen = isChosenToken(this.parts, hash);
    if (isChosen && this.#adminNetworks.isNoted(network)) return FIRST_ADMIN.userId;
    const userId = await findTokenOwner(this.parts.db, hash);
    if (userId !== undefined) return userId;

    // Asked for a wrong guess too, so that a refusal's time does not tell the right one.
    if ((await this.#mayTryChosen(network)) && isChosen) {
      await this.#adminNetworks.note(network);
      return FIRST_ADMIN.userId;
    }
    const refusal = new Refusal('unauthenticated', 'bad_token', 'The token is not valid.');
    throw await this.failed(ip, refusal);
  }

  /** A password can be guessed, so each try is counted before it is checked. */
  async admitByPassword(login: string, password: string, ip: string): Promise<Credential> {
    const network = networkOf(ip);
    // With the network in the key, a stranger cannot lock a teacher out from elsewhere.
    const key = `${network} ${folded(login)}`;
    // A spent network must not go on to write a row for each login that it makes up.
    refuseFor(await this.#guessesFromNetwork.waitSeconds(network));
    await this.#guessesAtLogin.spend(key);
    await this.#guessesFromNetwork.spend(network);
    const credential = await findByPassword(this.parts.db, login, password);
    if (!credential) throw forbidden('bad_password', 'The email or the password is wrong.');
    await this.#guessesAtLogin.forgive(key);
    await this.#guessesFromNetwork.refund(network);
    return credential;
  }

  /** Keeps one student's runaway client from slowing the others. A page needs a tenth of this. */
  countCall(attemptId: number): void {
    this.#callsOfAttempt.spend(String(attemptId));
  }

  /** Counts a failure, and hands back its refusal unless there have been too many. */
  async failed(ip: string, refusal: Refusal): Promise<Refusal> {
    await this.#failures.spend(networkOf(ip));
    return refusal;
  }

  /** A person chose GRADELINE_ADMIN_TOKEN, so a network that is guessing does not get to try it. */
  async #mayTryChosen(network: string): Promise<boolean> {
    if (this.parts.adminTokenHash === undefined) return false;
    return (await this.#failures.waitSeconds(network)) === 0 || this.#adminNetworks.has(network);
  }
}

export function isChosenToken({ adminTokenHash }: WithAdminToken, hash: Buffer): boolean {
  return adminTokenHash !== undefined && timingSafeEqual(hash, adminTokenHash);
}
