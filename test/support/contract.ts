import { Ajv2020 } from 'ajv/dist/2020.js';

export interface Received {
  status: number;
  headers: Headers;
  text: string;
  body?: unknown;
}

const FORMATS = {
  'date-time': /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z$/,
  uri: (text: string) => URL.canParse(text),
};

/** The document leaves objects open to the fields of later releases. Today's must all be declared. */
function closed(document: object) {
  return JSON.parse(JSON.stringify(document), (_, value) =>
    value?.type === 'object' && value.properties
      ? { additionalProperties: false, ...value }
      : value,
  );
}

function patternOf(path: string) {
  const suffix = path.startsWith('/api/v1/') ? '(\\.json)?' : '';
  return new RegExp(`^${path.replaceAll('.', '\\.').replace(/\{\w+\}/g, '[^/]+')}${suffix}/?$`);
}

/** Compares replies with an OpenAPI document. */
export class Contract {
  readonly #ajv = new Ajv2020({
    strict: false,
    validateSchema: false,
    inlineRefs: false,
    formats: FORMATS,
  });
  readonly #document;
  readonly #paths: [string, RegExp][];

  constructor(document: object) {
    this.#document = closed(document);
    this.#paths = Object.keys(this.#document.paths).map((path) => [path, patternOf(path)]);
    this.#ajv.addSchema(this.#document, 'openapi');
  }

  /** Throws unless the reply is as described. Names its operation, if the document has one. */
  check(method: string, pathname: string, reply: Received) {
    const verb = method.toLowerCase();
    const [path] =
      this.#paths.find(
        ([each, pattern]) => verb in this.#document.paths[each] && pattern.test(pathname),
      ) ?? [];
    if (!path) return undefined;
    const operation = `${method.toUpperCase()} ${path}`;
    const fault = this.#faultOf(['paths', path, verb, 'responses'], reply);
    if (!fault) return operation;
    throw new Error(
      `The ${reply.status} of ${operation} is not as /openapi.json says: ${fault}\n${reply.text.slice(0, 2000)}`,
    );
  }

  #faultOf(responsesAt: string[], { status, headers, text, body }: Received) {
    const responses = this.#at(responsesAt);
    const key = [String(status), `${String(status)[0]}XX`].find((each) => each in responses);
    if (!key) return 'the status is not declared';
    const responseAt = responses[key].$ref?.split('/').slice(1) ?? [...responsesAt, key];
    const response = this.#at(responseAt);

    for (const [name, { required }] of Object.entries<{ required }>(response.headers ?? {})) {
      if (required && !headers.has(name)) return `the header ${name} is missing`;
    }
    if (!response.content) return text === '' ? undefined : 'no body is declared';
    const [given] = (headers.get('Content-Type') ?? '').split(';');
    const type = [given, given.replace(/\/.*/, '/*')].find((each) => each in response.content);
    if (!type) return `the media type "${given}" is not declared`;
    if (!response.content[type].schema) return undefined;

    // Ajv compiles a schema when it is first asked for, and keeps it.
    const validate = this.#ajv.getSchema(pointerTo([...responseAt, 'content', type, 'schema']));
    if (validate(body)) return undefined;
    return validate.errors
      .map(({ instancePath, message, params }) =>
        [`body${instancePath}`, message, params.additionalProperty].join(' ').trim(),
      )
      .join('; ');
  }

  #at(steps: string[]) {
    return steps.reduce((value, step) => value[step], this.#document);
  }
}

function pointerTo(steps: string[]) {
  return `openapi#/${steps.map((step) => encodeURIComponent(step.replaceAll('/', '~1'))).join('/')}`;
}
