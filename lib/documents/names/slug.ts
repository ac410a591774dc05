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

const spellings = (letters: string, latin: string): [string, string][] =>
  latin.split(',').map((spelling, index) => [letters.charAt(index), spelling]);

// Alphabets that can be spelled letter by letter.
const ROMANISED = new Map([
  ...spellings(
    'абвгдежзиклмнопрстуфхцчшщъыьэюя',
    'a,b,v,g,d,e,zh,z,i,k,l,m,n,o,p,r,s,t,u,f,kh,ts,ch,sh,shch,,y,,e,yu,ya',
  ),
  ...spellings('єіґђјљњћџѕ', 'ye,i,g,dj,j,lj,nj,c,dz,dz'),
  ...spellings('αβγδεζηθικλμνξοπρσςτυφχψω', 'a,v,g,d,e,z,i,th,i,k,l,m,n,x,o,p,r,s,s,t,y,f,ch,ps,o'),
]);

/** In lower case, with every letter in ASCII that has a spelling there. */
const spelled = (text: string): string =>
  text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}|(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/[^\0-~]/g, (letter) => FOLDED[letter] ?? ROMANISED.get(letter) ?? letter);

export const asciiWords = (text: string): string[] => spelled(text).match(/[a-z0-9]+/g) ?? [];

export function slugify(title: string, fallback = 'issue'): string {
  const whole = asciiWords(title).join('-');
  if (whole.length <= MAX_SLUG_LENGTH) return whole || fallback;
  const lastBreak = whole.lastIndexOf('-', MAX_SLUG_LENGTH);
  return whole.slice(0, lastBreak === -1 ? MAX_SLUG_LENGTH : lastBreak);
}

/** For a name with no number in it. Where the slug leaves out words of the title, a mark made from the title ends it. */
export function distinctSlug(title: string, slug = slugify(title)): string {
  const isLossy =
    /(?![a-z0-9])[\p{L}\p{N}]/u.test(spelled(title)) || (/[^\0-~]/.test(title) && asciiWords(title).length === 0);
  if (!isLossy) return slug;
  // FNV-1a, since node:crypto is slow to load.
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(title.normalize())) hash = Math.imul(hash ^ byte, 0x01000193);
  return `${slug}-${(hash >>> 0).toString(16).padStart(8, '0')}`;
}
