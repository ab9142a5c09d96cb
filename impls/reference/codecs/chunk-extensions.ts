// The grammar of chunk extensions in RFC 9112, section 7.1.1, a byte at a time.
//
//     *( BWS ";" BWS name [ BWS "=" BWS ( token / quoted-string ) ] )

export type Extension =
  'before-name' | 'name' | 'after-name' | 'before-value' | 'token' | 'quoted' | 'escaped' | 'after-value';

const [TAB, SPACE, QUOTE, SEMICOLON, EQUALS, BACKSLASH] = Buffer.from('\t ";=\\');
const DELIMITERS = '"(),/:;<=>?@[\\]{}';

export const isText = (byte: number): boolean => byte === TAB || (byte >= SPACE && byte !== 0x7f);
export const isToken = (byte: number): boolean =>
  byte > SPACE && byte < 0x7f && !DELIMITERS.includes(String.fromCharCode(byte));

/** Whether the line may end here. */
export function isComplete(state: Extension): boolean {
  return state === 'name' || state === 'after-name' || state === 'token' || state === 'after-value';
}

/** Nothing means that the byte breaks the grammar. */
export function nextExtension(state: Extension, byte: number): Extension | undefined {
  const blank = byte === SPACE || byte === TAB;
  if (byte === SEMICOLON && isComplete(state)) return 'before-name';
  switch (state) {
    case 'before-name':
      return blank ? state : isToken(byte) ? 'name' : undefined;
    case 'name':
    case 'after-name':
      if (byte === EQUALS) return 'before-value';
      return blank ? 'after-name' : state === 'name' && isToken(byte) ? state : undefined;
    case 'before-value':
      if (byte === QUOTE) return 'quoted';
      return blank ? state : isToken(byte) ? 'token' : undefined;
    case 'token':
    case 'after-value':
      return blank ? 'after-value' : state === 'token' && isToken(byte) ? state : undefined;
    case 'quoted':
      if (byte === QUOTE) return 'after-value';
      return byte === BACKSLASH ? 'escaped' : isText(byte) ? state : undefined;
    case 'escaped':
      return isText(byte) ? 'quoted' : undefined;
  }
}
