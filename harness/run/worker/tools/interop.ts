import type { Options } from '../../../core/format.ts';
import type { Searched } from '../../../engine/loop.ts';
import { search } from '../../../engine/loop.ts';
import type { EncoderOutput } from '../../../engine/streams/encoder-output.ts';
import { encoderOutputs, sourceFor } from '../../../engine/streams/encoder-output.ts';
import type { OpenSubject } from '../open-subject.ts';

export interface InteropTool {
  /** An encoder's output, for decoders with these options. */
  encode(wishes: Options[]): Promise<EncoderOutput[]>;
  /** Has a decoder read one encoder's output. Nothing means that they have no options in common. */
  decode(offered: EncoderOutput[]): Promise<(Searched & { sound: boolean }) | null>;
}

export function interopTool({ streams: suite }: OpenSubject): InteropTool {
  return {
    encode: async (wishes) => (suite ? encoderOutputs(suite.runner, wishes) : []),
    async decode(offered) {
      const chosen = suite && sourceFor(suite.target, offered);
      return chosen ? { ...(await search(suite, chosen.source)), sound: chosen.sound } : null;
    },
  };
}
