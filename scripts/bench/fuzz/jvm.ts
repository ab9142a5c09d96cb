// Faults planted in a Netty decoder, for framecheck and for Jazzer.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execute } from '../../../impls/foreign/toolchain.ts';
import { build, classPathFor, FOLDER, NEWEST } from '../../../impls/netty/build.ts';
import { corpusOf, inFreshFolder, type Outcome, ROOT, type Trial } from './fuzzers.ts';

export const JAZZER = '0.24.0';
const SOURCES = join(ROOT, 'scripts/bench/fuzz/jvm');
const OUT = join(FOLDER, 'target/planted');
const CLASS_PATH = [join(OUT, 'classes'), classPathFor(NEWEST[1])[1]];
const SAMPLES = ['\x01\x05hello\x02\x00', '\x03\x0bhello again'];

export const JVM_FAULTS: string[] = Array.from(
  readFileSync(join(SOURCES, 'planted/Planted.java'), 'utf8').matchAll(/class (\w+) extends Planted/g),
  ([, name]) => name,
);

export function buildPlanted(): void {
  build(NEWEST[1]);
  mkdirSync(OUT, { recursive: true });
  for (const artifact of ['jazzer', 'jazzer-api'])
    execute(
      OUT,
      'mvn',
      '-B',
      '-q',
      'dependency:copy',
      `-Dartifact=com.code-intelligence:${artifact}:${JAZZER}`,
      `-DoutputDirectory=${OUT}`,
    );
  const sources = ['Planted', 'JazzerTarget'].map((name) => `planted/${name}.java`);
  execute(SOURCES, 'javac', '-proc:none', '-cp', CLASS_PATH[1], '-d', CLASS_PATH[0], ...sources);
}

/** Writes the subject of a fault, and gives its file. */
export function plantedSubject(fault: string): string {
  const file = join(OUT, `${fault}.json`);
  const jvm = { classpath: CLASS_PATH, decoder: `new planted.Planted.${fault}()`, sources: [SOURCES] };
  writeFileSync(file, JSON.stringify({ name: fault, samples: SAMPLES, jvm }));
  return file;
}

/** Jazzer starts from the same samples, and has its value profile on, which is its way to solve comparisons. */
export function jazzer({ file, seed, limitSeconds }: Trial): Promise<Outcome> {
  return inFreshFolder(async (folder) => {
    mkdirSync(join(folder, 'corpus'));
    for (const [index, blob] of corpusOf(SAMPLES).entries()) writeFileSync(join(folder, 'corpus', `${index}`), blob);
    const { name } = JSON.parse(readFileSync(file, 'utf8'));
    const args = [
      ...[
        '-cp',
        [join(OUT, '*'), ...CLASS_PATH].join(delimiter),
        `-Dplanted=${name}`,
        '-Dio.netty.leakDetection.level=disabled',
      ],
      ...[
        'com.code_intelligence.jazzer.Jazzer',
        '--target_class=planted.JazzerTarget',
        '--instrumentation_includes=planted.**',
      ],
      ...[`-seed=${seed}`, `-max_total_time=${limitSeconds}`, '-use_value_profile=1', 'corpus'],
    ];
    const start = performance.now();
    const { stdout, stderr } = spawnSync('java', args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
    const output = stdout + stderr;
    const found = output.includes('IndexOutOfBoundsException: planted');
    if (!found && !/^Done \d+ runs/m.test(output))
      throw new Error(`Jazzer did not fuzz ${name}:\n${output.slice(-2000)}`);
    const decodesPerSecond = Number([...output.matchAll(/exec\/s: (\d+)/g)].at(-1)?.[1] ?? 0);
    return { found, seconds: (performance.now() - start) / 1000, decodesPerSecond };
  });
}
