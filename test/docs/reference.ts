import { ADDRESS_ROWS, KEY_ROWS } from '../../src/cli/keys.ts';
import { showJsonSchema } from '../../src/cli/show-schema.ts';
import { runGlisten } from '../support/index.ts';

function block(rows) {
  const width = Math.max(...rows.map(([name, text]) => (text ? name.length : 0)));
  return ['```', ...rows.map(([name, text = '']) => `${name.padEnd(width)}  ${text}`.trimEnd()), '```'].join(
    '\n',
  );
}

/** The flags that a command's help lists, each after the heading of its group. */
async function flagsOf(...command) {
  const { stdout } = await runGlisten([...command, '--help']);
  const rows = stdout.replace(/\n {8,}/g, ' ').matchAll(/^(?:(\w+):| {2}(-.*?) {2,}(.*))$/gm);
  return [...rows]
    .map(([, heading, flag, help]) => (heading ? [heading] : [`  ${flag}`, help]))
    .filter(([flag]) => !/--(help|version)/.test(flag));
}

const withoutEmptyGroups = (rows) => rows.filter((row, at) => row[1] || rows[at + 1]?.[1]);

/** Every key of the schema, indented under its parent. A list of keys that stands twice is given once. */
function keysOf(schema, root, indent = '', seen = new Set()) {
  const whole = (part) => {
    const name = (part.$ref ?? part.allOf?.[0].$ref)?.split('/').at(-1);
    return name ? { ...whole(root.definitions[name]), ...part, $ref: undefined, allOf: undefined } : part;
  };
  const { properties, items, anyOf = [] } = whole(schema);
  if (!properties) return [items, ...anyOf].flatMap((part) => (part ? keysOf(part, root, indent, seen) : []));
  if (seen.has(properties)) return [];
  seen.add(properties);
  return Object.entries(properties).flatMap(([key, part]) => {
    const { description, anyOf: [first] = [] } = whole(part);
    const isParam = ADDRESS_ROWS.some(({ address }) => address === `LAYER/${key}`);
    const help = isParam ? 'as at its address' : (description ?? (first && whole(first).description));
    return [[indent + key, help], ...(key === 'options' ? [] : keysOf(part, root, `${indent}  `, seen))];
  });
}

export async function reference() {
  const [play, render, check, analyze] = await Promise.all(
    [[], ['render'], ['check'], ['analyze']].map((command) => flagsOf(...command)),
  );
  const isOwn = ([flag, help]) => !help || !play.some((row) => row[0] === flag && row[1] === help);
  const own = (rows) => block(withoutEmptyGroups(rows.filter(isOwn)).filter(([name]) => name !== 'Options'));
  const addresses = ADDRESS_ROWS.map(({ address, param, takes }) => {
    const words = takes
      .replace('0 or 1, or nothing to toggle', 'a switch')
      .replace(/one of now, [\w, ]+/, 'a cue');
    return [address, words === 'nothing' ? param.help : `${param.help} (${words})`];
  });
  const cues = /one of (now, [\w, ]+)/.exec(ADDRESS_ROWS.map(({ takes }) => takes).join(';'))[1];
  const keys = (inWindow) =>
    block(KEY_ROWS.filter((key) => key.inWindow === inWindow).map((key) => [key.label, key.does]));
  const schema = showJsonSchema();
  return `<!-- Made from the declarations by \`npm test -- test/docs/reference -u\`. -->
# Reference

[Flags](#flags), [addresses](#addresses), [keys](#keys) and [the show file](#the-show-file).
Exit codes are 0 for success, 1 when the work failed and 2 for wrong usage. Results go to stdout, all else to stderr.

## Flags

\`glisten [FLAGS] LAYER...\` plays a show file or shaders. Of flags that exclude each other, the last wins.

${block(withoutEmptyGroups(play))}

\`glisten render\` takes the flags for layers, sound and the camera, and these:

${own(render)}

\`glisten check FILE...\` takes \`-I\`, \`--texture\` and:

${own(check)}

\`glisten analyze AUDIO\`:

${own(analyze)}

## Addresses

LAYER is \`layers/NAME\` or \`scenes/SCENE/layers/NAME\`. A switch is 0 or 1, or nothing to toggle. A cue is one of
${cues}.

${block(addresses)}

## Keys

In the terminal and in the window:

${keys(true)}

In the terminal alone:

${keys(false)}

## The show file

${block(keysOf(schema, schema))}
`;
}
