import { MAX_FUDI_LENGTH } from '../limits.ts';

const WHITE_SPACE = /\s/;

/** Cuts a stream of FUDI text into messages, each a list of words, wherever the stream itself was cut. */
export class FudiSplitter {
  private words: string[] = [];
  private word = '';
  private length = 0;
  private escaped = false;
  private afterComma = false;

  constructor(private readonly onTooLong: () => void) {}

  /** The messages that this text completes. */
  push(text: string): string[][] {
    const messages: string[][] = [];
    for (const character of text) this.take(character, messages);
    return messages;
  }

  /** Ends the message under way, if there is one, as the end of a datagram does. */
  flush(): string[][] {
    const messages: string[][] = [];
    this.endMessage(messages);
    return messages;
  }

  private take(character: string, messages: string[][]): void {
    if (this.afterComma) {
      this.afterComma = false;
      // Pd reads 0,5 as two messages, but whoever typed it meant a half, so it stays one (bad) word.
      if (isDigit(character) && isDigit(this.word.at(-1))) this.append(',');
      else this.endMessage(messages);
    }
    if (this.escaped) {
      this.escaped = false;
      this.append(character);
    } else if (character === '\\') this.escaped = true;
    else if (character === ';') this.endMessage(messages);
    else if (character === ',') this.afterComma = true;
    else if (isSeparator(character)) this.endWord();
    else this.append(character);
  }

  private append(character: string): void {
    this.length += 1;
    if (this.length <= MAX_FUDI_LENGTH) this.word += character;
    else if (this.length === MAX_FUDI_LENGTH + 1) this.onTooLong();
  }

  private endWord(): void {
    if (this.word !== '') this.words.push(this.word);
    this.word = '';
  }

  private endMessage(messages: string[][]): void {
    this.endWord();
    if (this.words.length > 0 && this.length <= MAX_FUDI_LENGTH) messages.push(this.words);
    this.words = [];
    this.length = 0;
    this.escaped = false;
    this.afterComma = false;
  }
}

function isDigit(character = ''): boolean {
  return character >= '0' && character <= '9';
}

/** Control characters count, for the C programs that send their string's closing zero. */
function isSeparator(character: string): boolean {
  return character <= ' ' || (character > '~' && WHITE_SPACE.test(character));
}
