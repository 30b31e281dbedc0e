import type { Option } from 'commander';
import { z } from 'zod';
import { documentSchema } from '../engine/document/schema.ts';
import { playCommand } from './play-flags.ts';
import { renderCommand } from './render-flags.ts';
import { COMMAND_LINE_ONLY, isRepeatable } from './show-file-options.ts';

function optionSchema(option: Option): object {
  const { required, description, flags } = option;
  const type = !required
    ? 'boolean'
    : ['string', 'number', ...(isRepeatable(option) ? ['array', 'object'] : [])];
  return { type, description: `${flags.replace(/^-\w, /, '')}: ${description}` };
}

/** What show.schema.json holds, for editors. */
export function showJsonSchema(): object {
  const schema = z.toJSONSchema(documentSchema, { target: 'draft-7', io: 'input', reused: 'ref' });
  const flags = [renderCommand(), playCommand()]
    .flatMap(({ options }) => options)
    .filter((option) => !COMMAND_LINE_ONLY.includes(option.name()));
  const options = {
    description: documentSchema.shape.options.description,
    type: ['object', 'null'],
    properties: Object.fromEntries(flags.map((option) => [option.name(), optionSchema(option)])),
    additionalProperties: false,
  };
  return { title: 'A Glisten show', ...schema, properties: { ...schema.properties, options } };
}
