import { z } from 'zod';
import { readManifest } from '#platform/files/package-path.ts';
import { json } from './http/reply.ts';
import { anyone, type Route, route } from './http/route.ts';

type Schema = z.core.JSONSchema.BaseSchema;

const PARAMETER = /:(\w+)/g;

const ERROR = z.object({ error: z.object({ code: z.string(), message: z.string() }) });
const CANVAS_ERROR = z.looseObject({ errors: z.array(z.object({ message: z.string() })) });

/** These routes, and one more that describes them all. */
export function withOpenApi(routes: Route[]): Route[] {
  let paths: object | undefined;
  const all: Route[] = [
    ...routes,
    route({ method: 'get', path: '/openapi.json', rule: anyone }, ({ links }) => {
      const { version, description } = readManifest();
      return json(200, {
        openapi: '3.1.0',
        info: { title: 'Gradeline', version, description },
        servers: [{ url: links.base }],
        paths: (paths ??= pathsOf(all)),
        components: {
          securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
          responses: { Error: errorResponse(ERROR), CanvasError: errorResponse(CANVAS_ERROR) },
        },
      });
    }),
  ];
  return all;
}

function pathsOf(routes: Route[]): object {
  const paths: Record<string, object> = {};
  for (const each of routes) {
    const path = each.path.replace(PARAMETER, '{$1}');
    paths[path] = { ...paths[path], [each.method]: operationOf(each) };
  }
  return paths;
}

function operationOf({ method, path, rule, query, body }: Route): object {
  const isCanvas = path.startsWith('/api/v1/');
  const inPath = [...path.matchAll(PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  // Canvas reads one set of parameters from the query and the body alike, and a GET has no body.
  const hasBody = body && method !== 'get' && method !== 'delete';
  const inQuery = [query, !hasBody && body].flatMap((schema) =>
    schema ? queryParameters(schemaOf(schema)) : [],
  );
  return {
    operationId: `${method}${path}`.replace(/\W+/g, '_'),
    tags: [tagOf(path)],
    description: `Admits: ${rule.name}.`,
    security: path.startsWith('/api/') || path === '/metrics' ? [{ token: [] }] : [],
    parameters: [...inPath, ...inQuery],
    requestBody: hasBody ? requestBody(schemaOf(body)) : undefined,
    responses: {
      '2XX': { description: 'Success' },
      default: { $ref: `#/components/responses/${isCanvas ? 'CanvasError' : 'Error'}` },
    },
  };
}

function tagOf(path: string): string {
  const [, first = '', second] = path.split('/');
  if (first !== 'api') return first === 'lti' ? 'LTI' : 'Launches, pages and health';
  return second === 'v1' ? 'Canvas API' : second === 'attempts' ? 'Attempt API' : 'Admin API';
}

function schemaOf(schema: z.ZodType): Schema {
  return { ...z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), $schema: undefined };
}

function queryParameters({ properties = {}, required = [] }: Schema): object[] {
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
}

function requestBody(schema: Schema): object {
  const hasFile = JSON.stringify(schema).includes('"format":"binary"');
  const form = hasFile ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  return { content: { 'application/json': { schema }, [form]: { schema } } };
}

function errorResponse(shape: z.ZodType): object {
  return {
    description: 'A refusal or a failure',
    content: { 'application/json': { schema: schemaOf(shape) } },
  };
}
