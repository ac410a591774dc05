const MAX_SLUG_LENGTH = 50;
export const SLUG_PATTERN = '[a-z0-9]+(?:-[a-z0-9]+)*';

// Letters that Unicode does not take apart into a plain letter and an accent.
const FOLDED: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  þ: 'th',
  ı: 'i',
  ħ: 'h',
};

export function asciiWords(text: string): string[] {
  const plain = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}|(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/[^\0-~]/g, (letter) => FOLDED[letter] ?? ' ');
  return plain.match(/[a-z0-9]+/g) ?? [];
}

export function slugify(title: string, fallback = 'issue'): string {
  const whole = asciiWords(title).join('-');
  if (whole.length <= MAX_SLUG_LENGTH) return whole || fallback;
  const lastBreak = whole.lastIndexOf('-', MAX_SLUG_LENGTH);
  return whole.slice(0, lastBreak === -1 ? MAX_SLUG_LENGTH : lastBreak);
}
