// The jobs of a matrix print one failure with their own times, versions and paths.

const NOISE = [
  /\b\d+(?:[.,]\d+)? ?(?:ms|[µn]?s|secs?|seconds?|m|mins?|minutes?)\b/g,
  /(?<=duration\w{0,8}[:= ]{1,3})[\d.]+/gi,
  /(?:\d{4}-\d\d-\d\d[T ])?\b\d\d[:_]\d\d[:_]\d\d[\d._]*Z?/g,
  /\bv?\d+\.\d+\.\d+\b/g,
  /(?<=\b(?:node|node\.js|python|pypy|py|ruby|go|php|java|jdk)[ @/-]?)v?\d[\d.]*/gi,
  /(?<=node:internal\/[\w/.-]{1,80}):\d+:\d+/g,
  /\b0x[0-9a-f]{8,}|\b[0-9a-f]{8}-[0-9a-f-]{27}/gi,
  /(?<=\/tmp\/)[\w.-]+/g,
  /(?:\/home\/runner\/work|\/Users\/runner\/work|\b[A-Z]:\/a)(?=\/)/g,
];

/** Gives a function that makes two texts equal where they differ only in which of these jobs printed them. */
export function likenessAmong(jobs: readonly string[]): (text: string) => string {
  // A bare number may as well be what a test expected, so it is left to tell two failures apart.
  const values = jobs
    .flatMap((job) => /\((.*)\)/.exec(job)?.[1]?.split(', ') ?? [])
    .filter((value) => /[a-z]{2}/i.test(value));
  const own = [...jobs.filter((job) => job.includes('(')), ...values].sort((a, b) => b.length - a.length);
  return (text) => {
    const nameless = own.reduce((rest, word) => rest.replaceAll(word, '*'), text.replaceAll('\\', '/'));
    return NOISE.reduce((rest, noise) => rest.replace(noise, '*'), nameless);
  };
}
