import { oneLine, truncate } from '../../base/text.ts';
import type { Progress } from '../../flows/execution/shift.ts';
import { isTerminal, tell, withoutControls, writeRaw } from '../../system/output.ts';

interface Display {
  show(event: Progress): void;
  announce(news: string): void;
  close(): void;
}

const lineFor = ({ item, phase, title }: Progress): string => oneLine(`${item} ${phase} · ${title}`);

/** On a terminal, the running items stay in view with their times. Anywhere else, each event is one line. */
export function progressDisplay(): Display {
  if (!isTerminal(2)) return { show: (event) => tell(lineFor(event)), announce: tell, close() {} };
  const running = new Map<string, { event: Progress; since: number }>();
  let drawn = 0;
  const draw = (ended?: Progress, news = ''): void => {
    const fit = (text: string): string =>
      `${truncate(withoutControls(text), Math.max(20, (process.stderr.columns || 80) - 1))}\n`;
    const live = [...running.values()].map(({ event, since }) =>
      fit(`${`${Math.round((Date.now() - since) / 1000)}s`.padStart(5)} ${lineFor(event)}`),
    );
    // Up over the last drawing, then erase to the end of the screen.
    writeRaw(
      2,
      `${drawn > 0 ? `\x1b[${drawn}F\x1b[J` : ''}${withoutControls(news)}${ended ? fit(`      ${lineFor(ended)}`) : ''}${live.join('')}`,
    );
    drawn = live.length;
  };
  const ticker = setInterval(() => draw(), 1000).unref();
  return {
    show(event) {
      const key = `${event.item} ${event.title}`;
      if (event.hasEnded) running.delete(key);
      else running.set(key, { event, since: running.get(key)?.since ?? Date.now() });
      draw(event.hasEnded ? event : undefined);
    },
    announce: (news) => draw(undefined, `${news}\n`),
    close: () => clearInterval(ticker),
  };
}
