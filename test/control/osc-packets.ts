// OSC is encoded here from its specification, so that the decoder is not tested against its own library.

function text(value: string): Buffer {
  const bytes = Buffer.from(value);
  return Buffer.concat([bytes, Buffer.alloc(4 - (bytes.length % 4))]);
}

function word(value: number, write: 'writeFloatBE' | 'writeInt32BE' | 'writeUInt32BE'): Buffer {
  const bytes = Buffer.alloc(4);
  bytes[write](value);
  return bytes;
}

/** There is one value for each tag that has data. Without tags, numbers are floats. */
export function oscMessage(address: string, values: (number | string)[] = [], tags?: string): Buffer {
  const allTags = tags ?? values.map((value) => (typeof value === 'string' ? 's' : 'f')).join('');
  const dataTags = allTags.replace(/[TFNI[\]]/g, '');
  const data = values.map((value, index) =>
    typeof value === 'string'
      ? text(value)
      : word(value, dataTags[index] === 'f' ? 'writeFloatBE' : 'writeInt32BE'),
  );
  return Buffer.concat([text(address), text(`,${allTags}`), ...data]);
}

/** `due` is in Unix milliseconds. */
export function oscBundle(due: number | 'now', ...elements: Buffer[]): Buffer {
  const timetag =
    due === 'now' ? [0, 1] : [Math.floor(due / 1000) + 2_208_988_800, ((due % 1000) / 1000) * 2 ** 32];
  return Buffer.concat([
    text('#bundle'),
    ...timetag.map((half) => word(half, 'writeUInt32BE')),
    ...elements.flatMap((element) => [word(element.length, 'writeUInt32BE'), element]),
  ]);
}
