import * as v from 'valibot';
import { SEVERITIES } from '../../../alerts/annotations.js';
import { type DeliveryOptions, listOf } from '../../../alerts/delivery/options.js';
import { RECEIVER_KINDS } from '../../../alerts/delivery/receivers.js';
import { isRecord } from '../../../lib/service/checker.js';
import { suggest } from '../../../lib/service/nearest.js';
import { type Problem, show } from '../../../lib/service/problems.js';
import {
  accepting,
  address,
  because,
  duration,
  matching,
  oneOf,
  secretReference,
  section,
  text,
} from './parts.js';

function oneOrMore(item: v.GenericSchema, least = 1) {
  const list = v.pipe(v.array(item), v.minLength(least, because('The list is empty.', 'Name at least one.')));
  return v.lazy((input) => (Array.isArray(input) ? list : item));
}

// Neither message shows the input, which may hold a password.
const endpoint = v.pipe(
  v.custom<string>(
    (value) => typeof value === 'string' && /^https?:\/\/[^\s/]\S*$/.test(value) && URL.canParse(value),
    because('This is not a URL.', 'Start it with https:// or http://.'),
  ),
  v.check(
    (url) => !/^\w+:\/\/[^/]*@/.test(url),
    because('The URL holds a credential.', 'Give the secret by reference instead.'),
  ),
);

const mailbox = matching(
  /^(?:[^\s@<>,]+@[^\s@<>,]+|[^<>\r\n]*<[^\s@<>,]+@[^\s@<>,]+>)$/,
  'an email address',
  "Write one address, such as 'oncall@example.com'; several go in a list.",
);

/** A section in whose place someone may well put a secret, which the message must then not show. */
function discreetSection(entries: v.ObjectEntries) {
  const mend = `Give an object with: ${Object.keys(entries).join(', ')}.`;
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, because('This is not an object.', mend)),
    section(entries),
  );
}

const receiver = discreetSection({
  slack: v.optional(discreetSection({ url: secretReference, channel: v.optional(text) })),
  pagerduty: v.optional(discreetSection({ routingKey: secretReference, url: v.optional(endpoint) })),
  email: v.optional(
    discreetSection({
      to: oneOrMore(mailbox),
      from: mailbox,
      server: address,
      username: v.optional(text),
      password: v.optional(secretReference),
      requireTls: v.optional(v.boolean()),
    }),
  ),
  sns: v.optional(
    discreetSection({
      topicArn: matching(
        /^arn:aws[\w-]*:sns:[a-z0-9-]+:\d{12}:[\w-]{1,256}$/,
        'the ARN of a standard SNS topic',
        'Copy the ARN from SNS. A FIFO topic would drop a resolution as a duplicate.',
      ),
      url: v.optional(endpoint),
    }),
  ),
  webhook: v.optional(
    discreetSection({
      url: v.lazy((input) => (isRecord(input) ? secretReference : endpoint)),
      bearerToken: v.optional(secretReference),
    }),
  ),
});

const timing = v.optional(
  section({
    groupWait: v.optional(duration),
    groupInterval: v.optional(duration),
    repeatInterval: v.optional(duration),
  }),
);

export const DELIVERY_FIELDS = {
  receivers: v.optional(
    v.pipe(
      accepting<Record<string, unknown>>(isRecord, 'an object', 'Give each receiver under its name.'),
      v.record(
        matching(/^[a-zA-Z0-9][\w-]{0,62}$/, "a receiver's name", 'Use up to 63 letters, digits, _ and -.'),
        receiver,
      ),
    ),
  ),
  routes: v.optional(
    v.array(
      section({
        owner: v.optional(oneOrMore(text)),
        severity: v.optional(oneOf(SEVERITIES)),
        to: oneOrMore(text, 0),
      }),
    ),
  ),
  timing: v.optional(section({ page: timing, ticket: timing })),
  watchdogReceiver: v.optional(text),
} satisfies Record<keyof DeliveryOptions, v.GenericSchema>;

/** Receivers that could deliver nothing, and references to receivers that are not there. */
export function deliveryProblems(options: DeliveryOptions, place: string): Problem[] {
  const { receivers = {}, routes = [], watchdogReceiver } = options;
  const problems: Problem[] = [];
  for (const [name, kinds] of Object.entries(receivers)) {
    // Each secret is a file named after its receiver, and some disks ignore case.
    if (name !== Object.keys(receivers).find((other) => other.toLowerCase() === name.toLowerCase())) {
      const cause = 'Another receiver has this name in another case.';
      problems.push({ place: `${place}.receivers.${name}`, cause, mend: 'Rename one.' });
    }
    if (!RECEIVER_KINDS.some((kind) => kinds[kind])) {
      const mend = `Give it one of: ${RECEIVER_KINDS.join(', ')}.`;
      problems.push({ place: `${place}.receivers.${name}`, cause: 'The receiver is empty.', mend });
    }
    if (kinds.email && !kinds.email.username !== !kinds.email.password) {
      const cause = 'Logging in takes both `username` and `password`.';
      problems.push({ place: `${place}.receivers.${name}.email`, cause, mend: 'Give both, or neither.' });
    }
  }
  const known = Object.keys(receivers);
  const references = routes.map(({ to }, index) => ({ path: `routes[${index}].to`, names: listOf(to) }));
  for (const { path, names } of [
    ...references,
    { path: 'watchdogReceiver', names: listOf(watchdogReceiver) },
  ]) {
    for (const name of names.filter((candidate) => !known.includes(candidate))) {
      const cause = `There is no receiver ${show(name)}.`;
      problems.push({ place: `${place}.${path}`, cause, mend: suggest(name, known) });
    }
  }
  return problems;
}
