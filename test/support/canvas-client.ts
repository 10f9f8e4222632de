import { CanvasApi } from '@kth/canvas-api';

/** A released Canvas client with a user's token. Its lists follow the Link header to the end. */
export function canvasClientOf({ url, token }: { url: string; token: string }) {
  const canvas = new CanvasApi(`${url}/api/v1`, token, { disableThrottling: true });
  const list = (path: string, query = {}) => canvas.listItems(path, query).toArray();
  return {
    list,
    ids: async (path: string, query = {}) => (await list(path, query)).map(({ id }) => id),
    get: async (path: string, query = {}) => (await canvas.get(path, query)).json,
    send: async (method: 'POST' | 'PUT' | 'DELETE', path: string, body?: object) =>
      (await canvas.request(path, method, body)).json,
  };
}

/** The same client, for tests that name each call's method and its path from the root. */
export function realClient(user: { url: string; token: string }) {
  const { get, send } = canvasClientOf(user);
  return (method, path: string, body?: object) =>
    method === 'GET' ? get(path.slice(1), body) : send(method, path.slice(1), body);
}
