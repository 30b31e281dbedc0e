import type { Token } from './tokens.ts';

/**
 * Drops each `#if` ... `#endif` whose conditions have all become 0 or 1, as its dead arms are already empty.
 * Mesa refuses a directive among a macro's arguments, and one inside a declaration would hide that from us.
 */
export function withoutDecidedConditionals(tokens: Token[]): Token[] {
  const open: Token[][] = [];
  const dropped = new Set<Token>();
  const isDecided = ({ text, parts = [] }: Token): boolean =>
    parts.length === 0
      ? text === 'else' || text === 'endif'
      : parts.every(({ kind, file }) => kind === 'number' && !file);
  for (const token of tokens) {
    if (token.kind !== 'directive' || !/^(if(n?def)?|elif|else|endif)$/.test(token.text)) continue;
    if (token.text.startsWith('if')) open.push([]);
    open.at(-1)?.push(token);
    const chain = token.text === 'endif' ? open.pop() : undefined;
    if (chain?.every(isDecided)) for (const link of chain) dropped.add(link);
  }
  return dropped.size === 0 ? tokens : tokens.filter((token) => !dropped.has(token));
}
