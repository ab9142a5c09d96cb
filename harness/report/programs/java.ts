import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Options } from '../../core/format.ts';
import { PACKAGE_ROOT } from '../../core/package.ts';
import { isRecord } from '../../core/problem.ts';
import type { Finding, JvmHandlers } from '../../core/result.ts';
import type { Program } from './input.ts';
import { inputOf, shortChunksOf } from './input.ts';

/** An expression with each call on `options` replaced by its value in this case. */
export function withValues(expression: string, options: Options): string {
  const call = /\boptions\.(\w+)\("(\w+)"(?:,\s*((?:[^()]|\([^()]*\))*))?\)/g;
  return expression.replace(call, (_, method: string, name: string, second: string | undefined) => {
    const value = options[name];
    if (method === 'has') return String(value !== undefined);
    if (method === 'flag') return String(value === true);
    if (method === 'is') return String(JSON.stringify(value) === second?.trim());
    if (method === 'number')
      return value === undefined ? (second ?? '0') : String(Math.min(Number(value), 2 ** 31 - 1));
    if (method === 'text') return JSON.stringify(value ?? '');
    const hexes = [value ?? []]
      .flat()
      .map((item) => (isRecord(item) ? item.hex : Buffer.from(String(item)).toString('hex')));
    return `new ByteBuf[] {${hexes.map((hex) => `bytes("${hex}")`).join(', ')}}`;
  });
}

/** The expressions that make the handlers of a case. They may call `bytes` with hex. */
export const handlersOf = ({ role, options }: Pick<Finding, 'role' | 'options'>, jvm: JvmHandlers): string[] =>
  (role === 'encode' ? jvm.encoder : jvm.decoder).map((expression) => withValues(expression, options));

/** For handlers in a short form: the imports of the class `Parsers`, and that class as a member of another. */
export function parsersFor(handlers: readonly string[]): { imports: string; member: string } {
  if (!/\bParsers\./.test(handlers.join())) return { imports: '', member: '' };
  const text = readFileSync(join(PACKAGE_ROOT, 'adapters/jvm/framecheck/netty/Parsers.java'), 'utf8');
  const member = text.slice(text.indexOf('public final class')).replace('public', 'static');
  return {
    imports: text.match(/^import java\..*\n/gm)?.join('') ?? '',
    member: `\n${member.replace(/^(?=.)/gm, '  ')}`,
  };
}

function chunksCode(finding: Finding): string[] {
  const short = shortChunksOf(finding);
  if (short) return [`List<String> chunks = List.of(${short.map((hex) => `"${hex}"`).join(', ')});`];
  const { runs, sizes } = inputOf(finding);
  // A string in a class file has at most 65,535 bytes.
  const pieces = runs.flatMap(([hex, times]) =>
    times > 1 ? `"${hex}".repeat(${times})` : (hex.match(/.{1,60000}/g) ?? []).map((part) => `"${part}"`),
  );
  return [
    `String input = String.join("", ${pieces.join(', ')});`,
    'List<String> chunks = new ArrayList<>();',
    'int offset = 0;',
    `for (int[] run : new int[][] {${sizes.map((run) => `{${run.join(', ')}}`).join(', ')}})`,
    '  for (int made = 0; made < run[1]; made++) chunks.add(input.substring(offset, offset += 2 * run[0]));',
  ];
}

const TIME = [
  'printing = false;',
  'List<String> quarter = chunks.size() > 1 ? chunks.subList(0, chunks.size() / 4) : List.of(chunks.get(0).substring(0, chunks.get(0).length() / 8 * 2));',
  'double small = Math.min(feed(quarter), Math.min(feed(quarter), feed(quarter)));',
  'System.out.printf(Locale.ROOT, "4 times the input takes %.1f times as long%n", feed(chunks) / small);',
];

/** One source file that feeds the subject's handlers in an `EmbeddedChannel`. */
export function javaProgram(finding: Finding, jvm: JvmHandlers): Program {
  const { role, kind, view, audit, flush } = finding;
  const encodes = role === 'encode';
  const requests = (encodes ? [] : (jvm.requests ?? []))
    .map((expression) => `channel.writeAndFlush(${withValues(expression, finding.options)});\n    `)
    .join('');
  const handlers = handlersOf(finding, jvm);
  const chunk = view ? 'bytes("ffff" + chunk).skipBytes(2)' : 'bytes(chunk)';
  const leaks =
    'System.out.println("unreleased bytes " + (ALLOCATOR.metric().usedHeapMemory() + ALLOCATOR.metric().usedDirectMemory()));';
  const main = [
    ...chunksCode(finding),
    ...(kind === 'superlinear' ? TIME : ['feed(chunks);']),
    ...(kind === 'leak' ? [leaks] : []),
  ];
  const write = `channel.write(${chunk}).addListener(future -> fail(future.cause()));${flush ? `\n      if (fed % ${flush} == 0) channel.flush();` : ''}`;
  const text = `// java -cp CLASSPATH Program.java
import io.netty.buffer.*;
import io.netty.channel.*;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.*;
import io.netty.util.ReferenceCountUtil;
import java.util.*;
${parsersFor(handlers).imports}
public class Program {${parsersFor(handlers).member}
  static final UnpooledByteBufAllocator ALLOCATOR = new UnpooledByteBufAllocator(false);
  static boolean printing = true;
  static int fed;

  public static void main(String[] args) throws Exception {
    ${main.join('\n    ')}
  }

  static long feed(List<String> chunks) throws Exception {
    long start = System.nanoTime();
    EmbeddedChannel channel = new EmbeddedChannel(${handlers.map((each) => `\n      ${each}`).join(',')});
    channel.config().setAllocator(ALLOCATOR);
    channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
      public void channelRead(ChannelHandlerContext context, Object frame) { emit(frame); }
      public void exceptionCaught(ChannelHandlerContext context, Throwable cause) { fail(cause); }
    });
    ${requests}for (String chunk : chunks) {
      fed++;
      ${encodes ? write : `channel.pipeline().fireChannelRead(${chunk}).fireChannelReadComplete();`}
    }
    fed++;
    channel${encodes && audit !== 'abort' ? '.flush()' : ''}.close().addListener(future -> fail(future.cause()));
    channel.runPendingTasks();
    for (Object written; (written = channel.readOutbound()) != null; ) ${encodes ? 'emit' : 'reply'}(written);
    return System.nanoTime() - start;
  }

  static ByteBuf bytes(String hex) {
    return ALLOCATOR.heapBuffer(hex.length() / 2, hex.length() / 2).writeBytes(ByteBufUtil.decodeHexDump(hex));
  }

  static void emit(Object frame) {
    if (printing) System.out.println("frame after chunk " + fed + " " + (frame instanceof ByteBuf ? ByteBufUtil.hexDump((ByteBuf) frame) : frame));
    ReferenceCountUtil.release(frame);
  }

  static void reply(Object written) {
    if (printing) System.out.println("reply " + (written instanceof ByteBuf ? ByteBufUtil.hexDump((ByteBuf) written) : written));
    ReferenceCountUtil.release(written);
  }

  static void fail(Throwable cause) {
    if (printing && cause != null) System.out.println("error after chunk " + fed + " " + cause);
  }
}
`;
  return { name: 'Program.java', text };
}
