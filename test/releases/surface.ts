import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from '../support/client.ts';
import { ok, request } from '../support/http.ts';

/**
 * The names that other programs rely on, as the built checkout at `root` offers them. Its server is
 * at `client`, and has delivered a result, so that each metric has a sample.
 */
export async function surfaceOf(root: string, client: Client) {
  const load = (path: string) => import(/* @vite-ignore */ join(root, path));
  const { JOBS } = await load('src/workers/jobs.ts');
  const names = {
    routes: (await load('src/api/routes.ts')).ROUTES.map(routeName),
    fields: fieldsOf(ok(await request('GET', `${client.url}/openapi.json`))),
    commands: commandsOf((await load('src/cli/program.ts')).createProgram()),
    settings: (await load('src/cli/settings.ts')).SETTING_NAMES,
    exports: await exportsOf(root, load),
    metrics: metricsOf(await request('GET', `${client.url}/metrics`, { token: client.token })),
  };
  const jobs = JOBS.map(({ name, field, queue }) => ({ queue, data: { name, [field]: 1 } }));
  const sorted = Object.entries(names).map(([kind, list]) => [kind, [...new Set(list)].sort()]);
  return { names: Object.fromEntries(sorted), jobs };
}

/** What a parameter is called is not a caller's concern. */
function routeName({ method, path }) {
  return `${method.toUpperCase()} ${path.replace(/:\w+|\{\w+\}/g, '*')}`;
}

function fieldsOf({ paths }: { paths: Record<string, object> }) {
  return Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody }]) => {
      const query = parameters.filter((each) => each.in === 'query').map(({ name }) => `?${name}`);
      const body = Object.values<{ schema }>(requestBody?.content ?? {}).flatMap(({ schema }) =>
        Object.keys(schema?.properties ?? {}),
      );
      return [...query, ...body].map((field) => `${routeName({ method, path })} ${field}`);
    }),
  );
}

function commandsOf(command, parent = ''): string[] {
  const name = `${parent}${command.name()}`;
  const needed = [
    ...command.registeredArguments.filter(({ required }) => required).map(() => '<argument>'),
    ...command.options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  const flags = command.options.flatMap(({ short, long, required, argChoices }) =>
    [short, long]
      .filter(Boolean)
      .flatMap(
        (flag) =>
          argChoices?.map((each) => `${flag} ${each}`) ?? (required ? `${flag} <value>` : flag),
      ),
  );
  return [
    [name, ...needed].join(' '),
    ...flags.map((flag) => `${name} ${flag}`),
    ...command.commands.flatMap((each) => commandsOf(each, `${name} `)),
  ];
}

async function exportsOf(root: string, load: (path: string) => Promise<object>) {
  const read = (path: string) => readFileSync(join(root, path), 'utf8');
  const { bin, exports } = JSON.parse(read('package.json'));
  const types = read(exports['.'].types).matchAll(/^export (?:interface|type) (\w+)/gm);
  return [
    ...Object.keys(bin).map((name) => `bin ${name}`),
    ...Object.keys(exports).map((path) => `path ${path}`),
    ...Object.keys(await load(exports['.'].default)).map((name) => `value ${name}`),
    ...[...types].map(([, name]) => `type ${name}`),
  ];
}

function metricsOf({ text }: { text: string }) {
  const types = [...text.matchAll(/^# TYPE (.*)$/gm)].map(([, declared]) => declared);
  const labels = [...text.matchAll(/^(\w+)\{(.*)\}/gm)].flatMap(([, name, list]) =>
    [...list.matchAll(/(\w+)="/g)].map(([, label]) => `${name}{${label}}`),
  );
  return [...types, ...labels];
}
