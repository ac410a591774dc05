import { runIfInstalled } from './process.ts';

const VOICES: [program: string, speak: string[], save: string][] = [
  ['say', ['-f', '-'], '-o'],
  ['espeak-ng', ['--stdin'], '-w'],
];

/** Speaks the text, or saves it as sound. Returns the program that did, or nothing if none could. */
export async function speak(text: string, file?: string): Promise<string | undefined> {
  // Both programs take what stands in double brackets for commands.
  const input = text.replace(/[[\]]/g, ' ');
  for (const [program, flags, save] of VOICES) {
    // espeak-ng writes WAV, whatever the file is called.
    if (program === 'espeak-ng' && file && !/\.wav$/i.test(file)) continue;
    const format = program === 'say' && file?.endsWith('.wav') ? ['--data-format=LEI16@22050'] : [];
    const outcome = await runIfInstalled([program, ...flags, ...(file ? [save, file, ...format] : [])], { input });
    // espeak-ng exits with 0 where it finds no sound device or cannot write the file.
    if (outcome?.code === 0 && !/error|can't|cannot/i.test(outcome.stderr)) return program;
  }
  return undefined;
}
