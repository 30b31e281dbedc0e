import { generated, type Token } from './tokens.ts';

/** Changes to a list of tokens, all given by index into the list as it was. */
export class Edits {
  private readonly tokens: Token[];
  private readonly inserted = new Map<number, Token[]>();
  private readonly replaced = new Map<number, string>();

  constructor(tokens: Token[]) {
    this.tokens = tokens;
  }

  insertBefore(index: number, text: string): void {
    this.inserted.set(index, [...(this.inserted.get(index) ?? []), ...generated(text)]);
  }

  /** The new text keeps the old token's place in the author's file. */
  replace(index: number, text: string): void {
    this.replaced.set(index, text);
  }

  /** Removes the tokens from `first` to `last`, both included. */
  remove(first: number, last: number = first): void {
    for (let index = first; index <= last; index++) this.replaced.set(index, '');
  }

  apply(): Token[] {
    if (this.inserted.size + this.replaced.size === 0) return this.tokens;
    const edited: Token[] = [];
    let removed = false;
    this.tokens.forEach((token, index) => {
      for (const inserted of this.inserted.get(index) ?? []) edited.push(inserted);
      const text = token.kind === 'directive' ? undefined : this.replaced.get(index);
      const gap = token.gap || (removed || this.inserted.has(index) ? ' ' : '');
      removed = text === '';
      if (text === undefined && gap === token.gap) edited.push(token);
      else if (!removed) edited.push({ ...token, gap, text: text ?? token.text });
    });
    return edited;
  }
}
