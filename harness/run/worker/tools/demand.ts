import { dirname } from 'node:path';
import type { StreamCase } from '../../../core/case.ts';
import { carriedResult } from '../../../core/claim.ts';
import type { Assertion, Demand } from '../../../core/demand.ts';
import type { Expectation } from '../../../core/expectation.ts';
import { joinedExpectation } from '../../../core/joined.ts';
import { isRecord, Problem } from '../../../core/problem.ts';
import { snapshot } from '../../../core/snapshot.ts';
import type { Kind } from '../../../core/transcript.ts';
import { importPathFor } from '../../../executors/python/environment.ts';
import { formOf } from '../../../executors/python/form.ts';
import { judge } from '../../../oracles/judge.ts';
import type { PythonSubject } from '../../../subjects/kinds/python.ts';
import { importDefault } from '../../../subjects/load.ts';
import type { OpenSubject } from '../open-subject.ts';

export interface Asked {
  test: StreamCase;
  kind: Kind;
  /** Given where the frames do not matter. */
  assertion?: Assertion;
}

function writtenOut(expected: Expectation, kind: Kind, lossy: boolean): Assertion {
  const { steps, open, joined, readBack, stops } = expected;
  const fails = steps.some(({ error }) => error);
  if (kind === 'missed-error' && (joined || lossy)) return { type: 'rejects' };
  if (joined) {
    const { least, most } = joinedExpectation(expected);
    const frames = most.length ? [{ frame: snapshot(most).$json }] : [];
    if (!fails && !open && !readBack && least === most.length) return { type: 'events', events: frames, open };
    if (!fails && !open && kind === 'spurious-error') return { type: 'accepts' };
    throw new Problem("more than one output is right, and it takes the format's model to judge one");
  }
  const events = steps.map(({ value, bytes, optional }) => ({
    frame: (value ?? (bytes && snapshot(bytes)))?.$json,
    optional,
  }));
  const last = steps.at(-1)?.error;
  return { type: 'events', events, open: open || (last !== undefined && (stops || last !== 'too-long')) };
}

/** Works out what a test must assert of a case. */
export function demandTool({ streams, opening }: OpenSubject): { of(asked: Asked): Promise<Demand> } {
  return {
    async of({ test, kind, assertion }) {
      if (!streams) throw new Problem('the subject is a buffer');
      const { runner } = streams;
      const { definition, modelled, space } = runner.subject;
      const { style } = runner.profile;
      const exported = await importDefault(opening.subject.file);
      const all = [isRecord(exported) ? (exported.subjects ?? exported) : exported].flat(3);
      const written = all.filter(isRecord).find(({ name }) => definition.name.replace(/ \(one-shot\)$/, '') === name);
      const python = written?.python as PythonSubject['python'] | undefined;
      if (!written || !(python || written.jvm || written[test.role] || written[`${test.role}r`]))
        throw new Problem('the subject is another program, and not code that a test can call');
      if (definition.chunks === 'ByteBuf' || /[{,]\s*alloc\s*[,}]/.test(String(written[`${test.role}r`])))
        throw new Problem("the subject needs framecheck's allocator");
      if (test.role === 'encode' && space.format.encoding?.message)
        throw new Problem("the encoder's messages are made by the format");
      const base = {
        style:
          written[test.role] && (!written[`${test.role}r`] || written.name !== definition.name) ? 'one-shot' : style,
        joined: test.role === 'encode' || space.format.output === 'stream',
        pieces: [definition.pieces ?? []].flat(),
        ignore: [...(definition.ignore ?? [])],
        normalizes: definition.normalize !== undefined && test.role === 'decode',
        listed: written !== exported,
        python: python && {
          callable: python[`${test.role}r`] ?? '',
          form: test.role === 'decode' ? formOf(python) : undefined,
          path: importPathFor(dirname(opening.subject.file), python.path),
        },
        structured: false,
        getters: [],
        resumes: false,
      };
      if (assertion) return { ...base, assertion, pieces: [], normalizes: false, joined: false };
      if (base.normalizes && (python || written.jvm))
        throw new Problem('its "normalize" is JavaScript, and the subject is not');

      const { expected, transcript, fault } = await runner.evaluate(test, 'patient');
      if (fault && !judge(expected, transcript, test.ends))
        throw new Problem('the fault is not in its frames or errors');
      const { steps } = expected;
      const index = fault?.index ?? 0;
      const [step, event] = [steps[index], transcript.events[index]];
      const own = !modelled && !carriedResult(test) && !test.messages;
      const json = JSON.stringify([steps.map(({ value }) => value), transcript.events]);
      const hidden = [...new Set(Array.from(json.matchAll(/"\$\.(\w+)/g), ([, name]) => name))];
      const compared = (name: string): boolean => own || steps.some(({ value }) => value?.$json.includes(`${name}":`));
      const demand = {
        ...base,
        structured: json.includes('"$json"') || base.normalizes || (own && !steps.length),
        holdsContent: json.includes('\\"content\\":'),
        getters: hidden.filter((name) => name !== 'constructor' && compared(name)),
        resumes: !expected.stops && steps.slice(0, -1).some(({ error }) => error),
      };
      if (kind === 'late-frame') {
        if (!fault) throw new Problem('it passes now, so nothing says which frame was late');
        const count = 1 + index;
        const due = steps.filter(({ optional }) => !optional)[index]?.due ?? step.due;
        return {
          ...demand,
          assertion: { type: 'prompt', count },
          chunks: test.ends.findIndex((end) => end >= due) + 1,
        };
      }
      if (own) {
        const rejected = expected.rejected || expected.open;
        const onlyError = rejected && kind === 'missed-error';
        return { ...demand, assertion: { type: 'uncut', onlyError, upTo: rejected && fault ? index + 1 : undefined } };
      }
      if (step?.error && event && 'error' in event)
        throw new Problem("only the class of an error is wrong, and the classes are framecheck's");
      const lossy =
        !python &&
        !written.jvm &&
        !['push', 'parser'].includes(base.style) &&
        !transcript.events.some((each) => 'error' in each);
      return { ...demand, assertion: writtenOut(expected, kind, lossy) };
    },
  };
}
