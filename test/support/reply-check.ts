import { Contract, type Received } from './contract.ts';

/** One serves every Gradeline of this process, since they all run the same code. */
let contract: Contract | undefined;

/** By origin, the operations that have answered with a success, such as `GET /healthz`. */
const met = new Map<string, Set<string>>();

/** Has each reply of this server checked, until the function that it gives is called. */
export async function checkRepliesOf(origin: string) {
  contract ??= new Contract(await (await fetch(`${origin}/openapi.json`)).json());
  met.set(origin, new Set());
  return () => void met.delete(origin);
}

export function checkReply(method: string, url: string, reply: Received) {
  const { origin, pathname } = new URL(url);
  const operation = met.has(origin) && contract.check(method, pathname, reply);
  if (operation && reply.status < 400) met.get(origin).add(operation);
}

export function operationsMetAt(origin: string) {
  return [...met.get(origin)];
}
