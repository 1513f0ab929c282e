/** Everything that programs and other devices rely on, a line for each fact, so that a change shows as lines. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { createProgram } from '../../cli/program.ts';
import { eventHeader, statementHeader } from '../../lib/contracts/event-log.ts';
import { buildSdk } from '../../scripts/build-sdk.ts';
import { openGateway } from '../gateway/support.ts';

const root = join(import.meta.dirname, '..', '..');

/** The modules whose schemas describe what is sent between machines, or signed. */
const wireModules = [
  'lib/contracts/plugin-manifest.ts',
  'lib/coordinator-protocol.ts',
  'lib/federation/protocol.ts',
  'lib/packages/layout.ts',
  'services/mesh/exchange/messages.ts',
  'services/mesh/pairing/messages.ts',
  'services/mesh/relay/letters.ts',
];

export const surfaces = { cli, routes, sdk, wire };

export const pinnedFile = (name) => join(import.meta.dirname, `${name}.txt`);

export const linesOf = async (name) => [...new Set(await surfaces[name]())].sort();

function cli(command = createProgram(), path = []) {
  return [
    ...command.registeredArguments.map(
      (argument, index) =>
        `${path.join(' ')}: argument ${index + 1}${argument.variadic ? '...' : ''}${argument.required ? ', required' : ''}`,
    ),
    ...command.options.flatMap((option) => {
      const start = `${path.join(' ')}: ${option.long}`;
      return [
        `${start}${option.required ? ' VALUE' : ''}${option.mandatory ? ', required' : ''}`,
        ...(option.short ? [`${start} is also ${option.short}`] : []),
        ...(option.argChoices ?? []).map((choice) => `${start} ${choice}`),
      ];
    }),
    ...command.commands.flatMap((sub) => [
      ...[sub.name(), ...sub.aliases()].map((name) => [...path, name].join(' ')),
      ...cli(sub, [...path, sub.name()]),
    ]),
  ];
}

async function routes() {
  const cleanUps = [];
  const { send } = await openGateway({ after: (cleanUp) => cleanUps.unshift(cleanUp) });
  const { paths } = await (await send('GET', '/api/openapi.json')).json();
  for (const cleanUp of cleanUps) await cleanUp();
  return Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters, requestBody, responses }]) => {
      const route = `${method.toUpperCase()} ${path}`;
      const contents = (place, content = {}) =>
        Object.entries(content).flatMap(([type, { schema }]) =>
          type === 'application/json' && schema?.type !== 'string'
            ? schemaToLines(`${route} ${place}`, schema)
            : `${route} ${place}: ${type}`,
        );
      return [
        ...parameters.flatMap(({ name, schema, required }) =>
          schemaToLines(`${route} ?${name}${required ? '' : '?'}`, schema),
        ),
        ...contents('takes', requestBody?.content),
        ...contents('gives', responses[200].content),
      ];
    }),
  );
}

async function wire() {
  const lines = [];
  const modules = await Promise.all(wireModules.map(async (file) => [file, await import(join(root, file))]));
  for (const [file, exported] of [['log', { eventHeader, statementHeader }], ...modules]) {
    for (const [name, value] of Object.entries(exported)) {
      const place = `${file.replace(/^(lib|services)\/|\.ts$/g, '')} ${name}`;
      if (typeof value === 'number') lines.push(`${place} = ${value}`);
      if (value instanceof z.ZodType)
        lines.push(...schemaToLines(place, z.toJSONSchema(value, { io: 'input', unrepresentable: 'any' })));
    }
  }
  return lines;
}

/** A field that may be left out ends in `?`. */
function schemaToLines(place, schema = {}) {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) {
    const tagOf = ({ properties = {} }) =>
      Object.values(properties).find((field) => typeof field.const === 'string')?.const;
    return choices.flatMap((choice) =>
      schemaToLines(tagOf(choice) ? `${place}(${tagOf(choice)})` : place, choice),
    );
  }
  const values = schema.enum ?? (schema.const === undefined ? undefined : [schema.const]);
  if (values) return values.map((value) => `${place}: ${JSON.stringify(value)}`);
  const inner = [
    ...Object.entries(schema.properties ?? {}).flatMap(([name, field]) =>
      schemaToLines(`${place}.${name}${schema.required?.includes(name) ? '' : '?'}`, field),
    ),
    ...(schema.items ? schemaToLines(`${place}[]`, schema.items) : []),
    ...(schema.additionalProperties?.type ? schemaToLines(`${place}.*`, schema.additionalProperties) : []),
  ];
  return inner.length > 0 ? inner : [`${place}: ${schema.type ?? 'any'}`];
}

/** The declarations that each entry of the SDK exports, without comments. A member's line starts with its owner. */
function sdk() {
  buildSdk();
  const folder = join(root, 'dist', 'sdk');
  const { exports } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return Object.entries(exports).flatMap(([entry, file]) =>
    declarationsOf(join(folder, file)).map(({ line }) => `sdk${entry.slice(1)} ${line}`),
  );
}

function declarationsOf(module) {
  const [file] = globSync(module.replace(/\.[jt]s$/, '.d.ts'));
  const text = readFileSync(file, 'utf8').replace(/\/\*\*[^]*?\*\//g, '');
  const found = [];
  let name;
  for (const line of text.split('\n').filter((one) => one.trim())) {
    const [, names, from] = /^export (?:type )?(?:\*|\{(.*)\}) from ['"](\..*)['"]/.exec(line) ?? [];
    if (from) {
      const isNamed = (one) => names === undefined || names.split(/\W+/).includes(one.name);
      found.push(...declarationsOf(join(file, '..', from)).filter(isNamed));
    } else if (/^\w/.test(line)) {
      name = /^export (?:declare )?(?:abstract )?\w+ (\w+)/.exec(line)?.[1];
      if (name) found.push({ name, line: line.replace(/^export (declare )?/, '') });
    } else if (name && /\w/.test(line) && !line.includes('#private'))
      found.push({ name, line: `${name}: ${line.trim()}` });
  }
  return found;
}
