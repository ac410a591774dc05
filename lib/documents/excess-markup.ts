// The Markdown parser takes time with the square of a line's nesting and of a paragraph's markers, and a deep tree
// overflows the stack. Markup past what anyone writes is therefore hidden from it, and reads as plain text.

const MAX_NESTING_COLUMNS = 120;
const MAX_MARKERS_IN_PARAGRAPH = 1000;
/** What a marker counts for if, left open, it makes the parser read to the end of the paragraph. */
const FAR_REACHING_WEIGHT = 50;

const CONTAINERS = /^(?:[ \t>]|[-*+](?=[ \t])|\d{1,9}[.)](?=[ \t]))*/;
const ENDS_PARAGRAPH = /^[ \t]*$|^ {0,3}(?:(?:[-*+]|#{1,6}) {1,4}\S|`{3,}[^`]*$|~~~|<!--)/;
const MARKER = /(<(?=[!?])|\](?=\([^\s)]{0,200}\s+\())|[*_[\]]/g;

// Unicode keeps the 32 code points from U+FDD0 for a program's own use. One stands in for one, so offsets hold.
const HIDEABLE = '*_[]<>+-.)';
const FIRST_STAND_IN = 0xfdd0;
const hide = (marker: string): string => String.fromCharCode(FIRST_STAND_IN + HIDEABLE.indexOf(marker));

export const revealMarkup = (text: string): string =>
  text.replace(/[\uFDD0-\uFDD9]/g, (standIn) => HIDEABLE.charAt(standIn.charCodeAt(0) - FIRST_STAND_IN));

export function hideExcessMarkup(text: string): string {
  let markers = 0;
  const lines = text.split('\n').map((line) => {
    if (ENDS_PARAGRAPH.test(line)) markers = 0;
    const nesting = CONTAINERS.exec(line)?.[0] ?? '';
    const shallow =
      nesting.slice(0, MAX_NESTING_COLUMNS) + nesting.slice(MAX_NESTING_COLUMNS).replace(/[-*+>.)]/, hide);
    return (shallow + line.slice(nesting.length)).replace(MARKER, (marker, farReaching) => {
      markers += farReaching ? FAR_REACHING_WEIGHT : 1;
      return markers > MAX_MARKERS_IN_PARAGRAPH ? hide(marker) : marker;
    });
  });
  return lines.join('\n');
}
