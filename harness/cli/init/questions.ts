import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { Problem } from '../../core/problem.ts';
import { plain } from '../../report/plain-text.ts';
import { Stopped } from '../../run/pool/worker-pool.ts';
import type { Ask } from './answers.ts';

/** Runs `work` with a way to ask the user. A wrong answer is asked for again, and the end of input stops it. */
export async function withQuestions<T>(input: Readable, output: Writable, work: (ask: Ask) => Promise<T>): Promise<T> {
  const terminal = createInterface({ input, output });
  const lines = terminal[Symbol.asyncIterator]();
  try {
    return await work(async (question, offer, read) => {
      for (;;) {
        terminal.setPrompt(plain(`${question} [${offer}]: `));
        terminal.prompt();
        const { done, value } = await lines.next();
        if (done) throw new Stopped();
        const answer = value.trim();
        try {
          return answer && answer !== offer ? read(answer) : undefined;
        } catch (error) {
          if (!(error instanceof Problem)) throw error;
          output.write(`${plain(error.message)}\n`);
        }
      }
    });
  } finally {
    terminal.close();
  }
}
