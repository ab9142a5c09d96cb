import { type StoredBytes, storeBytes } from '../../../core/bytes.ts';
import type { Case, ScriptCase, StreamCase } from '../../../core/case.ts';
import { chunksOf } from '../../../core/case.ts';
import { carriedResult } from '../../../core/claim.ts';
import { type Expectation, frameOf, prepare, sameResult } from '../../../core/expectation.ts';
import type { Format, Options, Traits } from '../../../core/format.ts';
import { modelOf } from '../../../core/model.ts';
import { defaultTraits, storeOptions } from '../../../core/options.ts';
import { Problem } from '../../../core/problem.ts';
import type { Script } from '../../../core/script.ts';
import { type StoredExpected, storeExpected } from '../../../core/stored-case.ts';
import { ScriptRunner } from '../../../engine/scripts/runner.ts';
import { StreamRunner } from '../../../engine/streams/runner.ts';
import { plan } from '../../../formats/buffer/plan.ts';
import type { OpenSubject } from '../open-subject.ts';

/** A vector as it is written, without its id and its reason. */
export interface VectorBody {
  options?: Options;
  traits?: Traits;
  input?: StoredBytes;
  chunks?: StoredBytes[];
  messages?: StoredBytes[];
  expect?: StoredExpected[];
  script?: Script;
}

const unlessEmpty = <T extends object>(fields: T): T | undefined => (Object.keys(fields).length ? fields : undefined);

/** A vector serves subjects that resume after an error too, so its result goes on past one. */
function resultUnder(format: Format, test: StreamCase, traits: Traits): Expectation {
  return prepare(modelOf(format, test, traits), { joined: false, stops: false });
}

/** The traits that make a difference to the result. A vector leaves the others at their defaults. */
function decisiveTraits(format: Format, test: StreamCase, traits: Traits): Traits {
  const right = resultUnder(format, test, traits);
  const differs = (other: Traits): boolean => !sameResult(right, resultUnder(format, test, other));
  const decisive: Record<string, string> = {};
  const assumed = { ...traits };
  for (const [name, { values }] of Object.entries(format.traits ?? {})) {
    if (values.some((value) => differs({ ...assumed, [name]: value }))) decisive[name] = traits[name];
    else assumed[name] = defaultTraits(format)[name];
  }
  return decisive;
}

function eventsOf({ steps, open }: Expectation): StoredExpected[] {
  const events = steps.map((step) => {
    const { error = 'any', optional } = step;
    const frame = frameOf(step);
    return storeExpected(frame === undefined ? { error, optional } : { frame, optional });
  });
  return open ? [...events, { unspecified: true }] : events;
}

async function streamBody(runner: StreamRunner, test: StreamCase): Promise<VectorBody> {
  const { subject: loaded } = runner;
  const { format } = loaded.space;
  const { traits } = runner.profile;
  const expect =
    carriedResult(test)?.map(storeExpected) ??
    eventsOf(loaded.modelled ? resultUnder(format, test, traits) : await runner.oracleFor(test).expect(test, true));
  const parts = chunksOf(test).map((chunk) => storeBytes(chunk));
  return {
    options: unlessEmpty(storeOptions(format, test.options, test.role)),
    traits: loaded.modelled ? unlessEmpty(decisiveTraits(format, test, traits)) : undefined,
    ...(test.role === 'encode'
      ? { messages: parts }
      : parts.length === 1 && test.input.length
        ? { input: parts[0] }
        : { chunks: parts }),
    expect,
  };
}

/** The script with the result of each call, and then a look at each buffer that it leaves. */
function scriptBody({ dialect: { operations, traits } }: ScriptRunner, { script }: ScriptCase): VectorBody {
  const { retainedViews } = traits;
  const under = (value: string): Script =>
    plan(script, { operations, traits: { retainedViews: value } }, false).map(({ call, demand }) =>
      typeof demand !== 'string'
        ? { ...call, expect: demand.value }
        : demand === 'throws'
          ? { ...call, throws: true }
          : call,
    );
  const own = under(retainedViews);
  if (!own.length) throw new Problem('a vector cannot express this finding: none of its operations applies');
  const decisive = JSON.stringify(under('shared')) !== JSON.stringify(under('own'));
  return { traits: decisive ? { retainedViews } : undefined, script: own };
}

/** Works out the whole right result of a case, as the fields of a vector. */
export function vectorTool({ suite: { runner } }: OpenSubject): { body(test: Case): Promise<VectorBody> } {
  return {
    async body(test) {
      if (runner instanceof ScriptRunner && test.role === 'buffer') return scriptBody(runner, test);
      if (runner instanceof StreamRunner && test.role !== 'buffer') return streamBody(runner, test);
      throw new Problem('the subject is of another format now');
    },
  };
}
