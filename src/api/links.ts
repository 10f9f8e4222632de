export const ADMIN_PREFIX = '/api/v2.5/admin';

/** Every URL that Gradeline hands out. They start with PUBLIC_URL, never with a request's Host. */
export class Links {
  /** Without a final slash. */
  readonly base: string;

  constructor(publicUrl: string) {
    this.base = publicUrl.replace(/\/+$/, '');
  }

  get isSecure(): boolean {
    return this.base.startsWith('https:');
  }

  /** For links inside pages, which then work under whatever host name the browser used. */
  path(path: string): string {
    return new URL(this.base).pathname.replace(/\/$/, '') + path;
  }

  exam(examId: number): string {
    return `${this.base}/exams/${examId}/launch`;
  }

  take(attemptId: number, token: string): string {
    return `${this.base}/take/${attemptId}/${token}`;
  }

  attemptApi(attemptId: number): string {
    return `${this.base}/api/attempts/${attemptId}`;
  }

  passwordLink(token: string): string {
    return `${this.base}/admin/password/${token}`;
  }

  figure(versionId: number, digest: string): string {
    return `${this.base}/figures/${versionId}/${digest}`;
  }

  consolePage(path: string): string {
    return `${this.base}/admin${path}`;
  }

  adminApi(collection: string, id: number): string {
    return `${this.base}${ADMIN_PREFIX}/${collection}/${id}/`;
  }
}
