/** The API has said no, or could not be reached. */
export class Failure extends Error {
  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A GET, or with a body a POST. */
export async function callApi<Answer>(url: string, body?: object): Promise<Answer> {
  const posting = {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(url, body && posting).catch(() => undefined);
  const answer = (await response?.json().catch(() => undefined)) as
    (Answer & { error?: Failure }) | undefined;
  if (response?.ok && answer) return answer;
  if (response?.status === 401)
    throw new Failure(
      'signed_out',
      'Your session has ended. Sign in again in another tab, and then save again.',
    );
  throw new Failure(
    answer?.error?.code ?? 'unreachable',
    answer?.error?.message ?? 'Gradeline cannot be reached. Try again.',
  );
}
