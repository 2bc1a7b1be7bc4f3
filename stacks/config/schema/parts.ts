import * as v from 'valibot';
import { isRecord } from '../../../lib/service/checker.js';
import { DURATION_MEND, parseDuration } from '../../../lib/service/duration.js';
import { suggest } from '../../../lib/service/nearest.js';
import { type Problem, show } from '../../../lib/service/problems.js';
import type { Project } from '../../../lib/service/project.js';

const SEPARATOR = '\u0000';

/** A valibot message that carries both halves of a problem. */
export function because(cause: string, mend: string): string {
  return `${cause}${SEPARATOR}${mend}`;
}

/** A value that `accepts` approves; any other "is not `expected`". */
export function accepting<Value>(accepts: (value: unknown) => boolean, expected: string, mend: string) {
  return v.custom<Value>(accepts, ({ input }) => because(`${show(input)} is not ${expected}.`, mend));
}

/** An object that reports each unknown key, with the nearest known one. */
export function section(entries: v.ObjectEntries): v.GenericSchema<Record<string, unknown>> {
  const known = Object.keys(entries);
  return v.pipe(
    accepting<Record<string, unknown>>(isRecord, 'an object', 'Give an object.'),
    v.looseObject(entries),
    v.rawCheck(({ dataset: { value: input }, addIssue }) => {
      if (!isRecord(input)) return;
      for (const key of Object.keys(input).filter((name) => !known.includes(name))) {
        addIssue({
          message: because(`There is no option "${key}".`, suggest(key, known)),
          path: [{ type: 'object', origin: 'key', input, key, value: input[key] }],
        });
      }
    }),
  );
}

export function matching(pattern: RegExp, expected: string, mend: string) {
  return accepting<string>((value) => typeof value === 'string' && pattern.test(value), expected, mend);
}

export function wholeNumber(least: number, most: number) {
  const fits = (value: unknown) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most;
  return accepting<number>(fits, `a whole number from ${least} to ${most}`, 'Give a number in that range.');
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]) {
  return v.picklist(choices, ({ input }) =>
    because(`${show(input)} is not a known choice.`, suggest(String(input), choices)),
  );
}

export const text = matching(/\S/, 'some text', 'Give some text.');
export const port = wholeNumber(1, 65_535);
export const duration = accepting<string>((value) => !!parseDuration(value), 'a duration', DURATION_MEND);
export const httpUrl = matching(/^https?:\/\/[^\s/]\S*$/, 'a URL', 'Start it with https:// or http://.');

export const address = accepting<string>(
  (value) => v.is(port, Number(/^(?:[\w.-]+|\[[0-9a-fA-F:]+\]):(\d+)$/.exec(String(value))?.[1])),
  'an address',
  "Write host:port, such as '127.0.0.1:9464', with no scheme or path.",
);

const SECRET_MEND =
  "Refer to it: { env: 'NAME' } or { file: 'path' }, and { secretsManager: 'arn:...' } on AWS.";

export const secretReference = v.pipe(
  // Never shows the input, which may be the secret itself.
  v.custom<Record<string, unknown>>(
    (value) => isRecord(value) && Object.keys(value).length > 0,
    because('A secret is given by reference, never by value.', SECRET_MEND),
  ),
  section({
    env: v.optional(
      v.custom<string>(
        (value) => typeof value === 'string' && /^[A-Za-z_]\w*$/.test(value),
        because(
          'This is not the name of an environment variable.',
          "Give the variable's name, not its value.",
        ),
      ),
    ),
    file: v.optional(text),
    secretsManager: v.optional(
      v.custom<string>(
        (value) =>
          typeof value === 'string' && /^arn:aws[\w-]*:secretsmanager:[\w-]+:\d{12}:secret:\S+$/.test(value),
        because('This is not the ARN of a secret.', 'Copy the complete ARN from Secrets Manager.'),
      ),
    ),
  }),
);

/** A problem for each key of `byService`, the option at `place`, that is no service's name. */
export function unknownServices(
  byService: object | undefined,
  { services }: Project,
  place: string,
): Problem[] {
  const names = services.map(({ name }) => name);
  return Object.keys(byService ?? {})
    .filter((name) => !names.includes(name))
    .map((name) => ({
      place: `${place}.${name}`,
      cause: `There is no service "${name}".`,
      mend: suggest(name, names),
    }));
}

function placeOfIssue(issue: v.BaseIssue<unknown>, root: string): string {
  const steps = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
  return steps.length > 0 ? `${root} > ${steps.join('').replace(/^\./, '')}` : root;
}

/** Everything that `schema` finds wrong with `value`, placed under `root`. */
export function schemaProblems(schema: v.GenericSchema, value: unknown, root: string): Problem[] {
  return (v.safeParse(schema, value).issues ?? []).map((issue) => {
    const place = placeOfIssue(issue, root);
    if (issue.input === undefined) return { place, cause: 'This is required.', mend: 'Add it.' };
    const [cause = '', mend] = issue.message.split(SEPARATOR);
    if (mend !== undefined) return { place, cause, mend };
    return { place, cause: `${show(issue.input)} does not fit here.`, mend: `Expected: ${issue.expected}.` };
  });
}
