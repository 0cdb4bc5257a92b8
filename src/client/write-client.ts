import { deriveId } from '../openapi/derive-id.js';
import type { Api, ApiOperation } from './api.js';
import { FailureTypes } from './failure-types.js';
import { NamedTypes } from './named-types.js';
import { Planner } from './planner.js';
import { joinRuntime, type ReadRuntimeFile } from './runtime-text.js';
import type { ApiPlan, OperationPlan } from './runtime/plan.js';
import { Signatures } from './signatures.js';
import { block, comment, literal, memberName, Names } from './source-text.js';

const HEADER = `// Written by \`expressive client\`. To change it, change the API and run that again.
/* eslint-disable */`;

const CREATE = `export function createClient(options: ClientOptions<Auth> = {}): Client {
  return connect(API, OPERATIONS, options) as Client;
}`;

/** The parts of the run-time code that only some APIs need: their files, and their functions. */
const EXTRAS = [
  {
    file: 'write-multipart',
    member: 'multipart: writeMultipart',
    isNeeded: (plan: OperationPlan) => plan.bodyType?.startsWith('multipart'),
  },
  {
    file: 'follow-events',
    member: 'follow: followEvents',
    isNeeded: (plan: OperationPlan) => Object.values(plan.replies).some(({ events }) => events),
  },
];

/** Stated ids come first, so that one which is derived or repeated never takes another's name. */
function methodNames(operations: readonly ApiOperation[]): string[] {
  const names = new Names([]);
  const stated = operations.map(({ operation: { operationId: id } }) =>
    id && !names.has(id) ? names.take(id) : undefined,
  );
  return operations.map(
    (entry, at) => stated[at] ?? names.take(entry.operation.operationId || deriveId(entry)),
  );
}

function writeAuth({ schemes }: Api, plan: ApiPlan): string {
  const members = Object.entries(plan.schemes).map(([name, [, , prefix]]) => {
    const type = /^basic $/i.test(prefix) ? 'BasicCredentials' : 'string';
    return `${comment([schemes[name]!.description])}${memberName(name)}?: Supplied<${type}>;`;
  });
  return `export type Auth = ${members.length > 0 ? block(members) : '{ [scheme: string]: never }'};`;
}

/** Envelopes and failures recur in every operation, so each is written once, as a constant. */
function writeTables(api: ApiPlan, plans: Map<string, OperationPlan>, members: string[]): string[] {
  const names = new Names([]);
  const constants: string[] = [];
  const byText = new Map<string, string>();
  const byValue = new Map<unknown, string>();
  const nameOf = (value: unknown): string | undefined => byValue.get(value);
  function share(value: object, wanted: string, type: string): void {
    const text = literal(value, nameOf);
    if (!byText.has(text)) {
      byText.set(text, names.take(wanted, '_'));
      constants.push(`const ${byText.get(text)}: ${type} = ${text};`);
    }
    byValue.set(value, byText.get(text)!);
  }
  for (const { replies } of plans.values()) {
    for (const [status, reply] of Object.entries(replies)) {
      const { envelope } = reply;
      if (envelope) share(envelope, envelope.result ? 'SUCCESS' : 'FAILURE', 'Envelope');
      if (envelope?.code) share(reply, `REPLY_${status.toUpperCase()}`, 'ReplyPlan');
    }
  }
  const own = Object.entries(api).map(([key, value]) => `${key}: ${literal(value)}`);
  return [
    constants.join('\n'),
    `const API: ApiPlan = ${block([...own, ...members].map((member) => `${member},`))};`,
    `const OPERATIONS: Table<OperationPlan> = ${literal(Object.fromEntries(plans), nameOf)};`,
  ];
}

/** The source of a client: one TypeScript module that imports nothing. */
export function writeClient(api: Api, read: ReadRuntimeFile): string {
  const planner = new Planner(api);
  const ids = methodNames(api.operations);
  const planned = api.operations.map((entry) => planner.plan(entry));
  const extras = EXTRAS.filter(({ isNeeded }) => planned.some(({ plan }) => isNeeded(plan)));
  const runtime = joinRuntime(
    read,
    extras.map(({ file }) => file),
  );

  // Which names are free does not depend on the extras, so that a new upload renames no type.
  const whole = joinRuntime(
    read,
    EXTRAS.map(({ file }) => file),
  );
  const used = `${whole.types}${whole.code}`.replace(/\/\*[^]*?\*\/|\/\/ .*/g, '');
  const exported = new Set(['Client', 'Auth', ...whole.types.match(/(?<=^export \w+ )\w+/gm)!]);
  const names = new Names([...exported, 'API', 'OPERATIONS', ...used.match(/\b[A-Z]\w*/g)!]);
  const types = new NamedTypes(planner.schemas, names, exported);
  const failures = new FailureTypes(
    types,
    names,
    planned.map(({ replies }) => replies),
  );
  const signatures = new Signatures(types, failures, planner.api);
  const methods = api.operations.map((entry, at) =>
    signatures.method(ids[at]!, entry, planned[at]!),
  );

  const { title, summary, description } = api.info;
  const plans = new Map(planned.map(({ plan }, at) => [ids[at]!, plan]));
  const sections = [
    HEADER,
    comment([title, summary, description]) + CREATE,
    `export interface Client ${block(methods.length > 0 ? [methods.join('\n\n')] : [])}`,
    writeAuth(api, planner.api),
    ...types.declarations(),
    failures.declarations(),
    runtime.types,
    '// How each operation is called.',
    ...writeTables(
      planner.api,
      plans,
      extras.map(({ member }) => member),
    ),
    '// The rest is the same in every client.',
    runtime.code,
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
