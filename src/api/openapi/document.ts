import { z } from 'zod';
import { readManifest } from '#platform/files/package-path.ts';
import { jsonReply } from '../http/replies.ts';
import { anyone, type Route, route } from '../http/route.ts';
import { refusalResponses, responsesOf } from './responses.ts';
import { type Schema, SchemaCollection } from './schemas.ts';

const PARAMETER = /:(\w+)/g;

const Document = z
  .looseObject({ openapi: z.literal('3.1.0') })
  .describe('This document, as OpenAPI specifies it.');

/** These routes, and one more that describes them all. */
export function withOpenApi(routes: Route[]): Route[] {
  let described: object | undefined;
  const all: Route[] = [
    ...routes,
    route(
      { method: 'get', path: '/openapi.json', rule: anyone, replies: { 200: Document } },
      ({ links }) => {
        const { version, description } = readManifest();
        return jsonReply(200, {
          openapi: '3.1.0',
          info: { title: 'Gradeline', version, description },
          servers: [{ url: links.base }],
          ...(described ??= describeRoutes(all)),
        });
      },
    ),
  ];
  return all;
}

export function describeRoutes(routes: readonly Route[]): {
  paths: Record<string, Record<string, object>>;
  components: { schemas: Record<string, Schema> };
} {
  const schemas = new SchemaCollection();
  const paths: Record<string, Record<string, object>> = {};
  for (const each of routes) {
    const path = each.path.replace(PARAMETER, '{$1}');
    paths[path] = { ...paths[path], [each.method]: operationOf(each, schemas) };
  }
  const responses = refusalResponses(schemas);
  const securitySchemes = { token: { type: 'http', scheme: 'bearer' } };
  const components = { securitySchemes, responses, schemas: schemas.named };
  return { paths, components };
}

function operationOf(route: Route, schemas: SchemaCollection): object {
  const { method, path, rule, query, body } = route;
  const inPath = [...path.matchAll(PARAMETER)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: { type: 'string' },
  }));
  // Canvas reads one set of parameters from the query and the body alike, and a GET has no body.
  const hasBody = body && method !== 'get' && method !== 'delete';
  const inQuery = [query, !hasBody && body].flatMap((schema) =>
    schema ? queryParameters(schemas.add(schema)) : [],
  );
  return {
    operationId: `${method}${path}`.replace(/\W+/g, '_'),
    tags: [tagOf(path)],
    description: `Admits: ${rule.name}.`,
    security: path.startsWith('/api/') || path === '/metrics' ? [{ token: [] }] : [],
    parameters: [...inPath, ...inQuery],
    requestBody: hasBody ? requestBody(route, schemas.add(body)) : undefined,
    responses: responsesOf(route, schemas),
  };
}

function tagOf(path: string): string {
  const [, first = '', second] = path.split('/');
  if (first !== 'api') return first === 'lti' ? 'LTI' : 'Launches, pages and health';
  return second === 'v1' ? 'Canvas API' : second === 'attempts' ? 'Attempt API' : 'Admin API';
}

function queryParameters({ properties = {}, required = [] }: Schema): object[] {
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
}

function requestBody({ bareFileAs }: Route, schema: Schema): object {
  const hasFile = JSON.stringify(schema).includes('"format":"binary"');
  const form = hasFile ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  return {
    description: bareFileAs && `The file "${bareFileAs}" may also be the whole body.`,
    required: (schema.required ?? []).length > 0,
    content: { 'application/json': { schema }, [form]: { schema } },
  };
}
