import { CanvasApi } from '@kth/canvas-api';
import type { Client } from './client.ts';

/** Calls Canvas's routes as this user through a real client, and gives the body of each answer. */
export function realClient({ url, token }: Client) {
  const canvas = new CanvasApi(`${url}/api/v1`, token, { disableThrottling: true });
  return async (method, path: string, body?: object) =>
    (
      await (method === 'GET'
        ? canvas.get(path.slice(1), body)
        : canvas.request(path.slice(1), method, body))
    ).json;
}
