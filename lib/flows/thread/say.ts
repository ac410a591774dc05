import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../base/errors.ts';
import { oneLine } from '../../base/text.ts';
import { parseMarkdown, plainText } from '../../documents/markdown.ts';
import { formatPid } from '../../documents/names/pid.ts';
import { parseAssessment } from '../../documents/thread/assessment.ts';
import { recommendationOf } from '../../documents/thread/assessment-rules.ts';
import { writeText } from '../../files/write.ts';
import { speak } from '../../system/voice.ts';
import type { Project } from '../project.ts';
import type { Target } from './trackers.ts';
import { trustedAssessments } from './trust.ts';

const SOUND_FILE = /\.(?:wav|aiff?|m4a|caf)$/i;
const SOUND_THAT_NO_VOICE_WRITES = /\.(?:mp3|ogg|opus|flac|aac|wma)$/i;

const sentence = (text: string): string => oneLine(text).replace(/(?<![.!?])$/, '.');

/** `out` gets sound if it is named like a sound file, and the words otherwise. */
export async function sayIssue(
  project: Project,
  { tracker, pid }: Target,
  out?: string,
): Promise<{ pid: string; text: string; voice: string | null; out?: string }> {
  if (out && SOUND_THAT_NO_VOICE_WRITES.test(out))
    throw new UsageError(`Sound cannot be saved as ${path.extname(out)}. Name a .wav file instead.`);
  const thread = await tracker.read(pid.number);
  const assessment = parseAssessment((await trustedAssessments(tracker, thread)).at(-1)?.body ?? '');
  const verdict = assessment
    ? [
        plainText(parseMarkdown(assessment.fields.summary?.text ?? '')),
        `Recommendation: ${recommendationOf(assessment) ?? 'none'}`,
      ]
    : ['There is no assessment yet'];
  const text = [`${formatPid(pid)}: ${thread.title}`, ...verdict].filter(Boolean).map(sentence).join('\n');
  const file = out && path.resolve(out);
  const said = { pid: formatPid(pid), text };
  if (file && !SOUND_FILE.test(file)) {
    writeText(file, `${text}\n`);
    return { ...said, voice: null, out: file };
  }
  if (file) fs.mkdirSync(path.dirname(file), { recursive: true });
  const voice = await speak(text, file);
  if (!voice)
    project.warn(
      `Neither say nor espeak-ng could ${file ? `write ${out}` : 'speak here'}, so the words are only printed.`,
    );
  return { ...said, voice: voice ?? null, out: voice && file };
}
