import { existsSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import { Problem, unknown } from '../../../core/problem.ts';
import type { Step } from '../package-managers.ts';
import { pathFrom } from '../project.ts';
import type { Remark } from '../starter.ts';
import { quoted, subjectName } from '../subject-text.ts';
import type { Start } from './language.ts';
import { type Language, SUBJECTS, sourceText, template, versionIn } from './language.ts';

interface Found {
  file: string;
  /** With its package. */
  type: string;
  name: string;
  base: string;
  abstract: boolean;
  /** Those of its shortest constructor. */
  params: string[];
}

const NETTY_DECODERS =
  /^(ByteToMessage(Decoder|Codec)|ReplayingDecoder|(LengthFieldBased|LineBased|DelimiterBased|FixedLength)FrameDecoder)$/;
const COMMENTS_AND_STRINGS = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:\\.|[^"\\\n])*"/g;
const MAIN = 'src/main/java/';

function classesIn(file: string): Found[] {
  const text = sourceText(file).replace(COMMENTS_AND_STRINGS, ' ');
  const [outer, inPackage] = [basename(file, '.java'), /\bpackage\s+([\w.]+)/.exec(text)?.[1]];
  const declared = /(\babstract\s+(?:\w+\s+){0,2})?\bclass\s+(\w+)\s*(?:<[^{]{0,200}?>\s*)?extends\s+(?:\w+\.)*(\w+)/g;
  return [...text.matchAll(declared)].map(([, abstract, name, base]) => {
    const constructors = [
      ...text.matchAll(new RegExp(`(?<!(?:new|private)\\s+)\\b${name}\\s*\\(([^)]*)\\)\\s*(?:\\{|throws)`, 'g')),
    ];
    const [params = []] = constructors
      .map(([, list]) =>
        list
          .replace(/<.*?>/g, '')
          .split(',')
          .map((param) => param.trim())
          .filter(Boolean),
      )
      .sort((a, b) => a.length - b.length);
    const type = [inPackage, name !== outer && outer, name].filter(Boolean).join('.');
    return { file, type, name, base, abstract: abstract !== undefined, params };
  });
}

/** The classes that extend a decoder of Netty's, perhaps by way of others in the project. */
function decodersAmong(classes: readonly Found[]): Found[] {
  const found = new Set(classes.filter(({ base }) => NETTY_DECODERS.test(base)));
  for (const { name } of found) for (const each of classes) if (each.base === name) found.add(each);
  return [...found].filter((each) => !each.abstract).sort((a, b) => a.params.length - b.params.length);
}

const argumentFor = (param: string): string =>
  /\b(int|long)\s/.test(param) ? '65536' : /\bboolean\s/.test(param) ? 'false' : 'null';

const GRADLE_FILES = ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'];

interface BuildTool extends Pick<Start, 'files' | 'build'> {
  name: string;
  /** From the folder of a module. */
  classPath: string[];
}

/** `tests` is the user's own command, which shows which program they build with, and which modules. */
export function buildToolOf(project: string, inModule: boolean, tests = ''): BuildTool {
  const has = (name: string): boolean => existsSync(join(project, name));
  const [maven, gradle] = ['mvn', 'gradle'].map(
    (name) => new RegExp(`(?<![^\\s;&(])([^\\s;&(]*/)?${name}w?(?=\\s)`).exec(tests)?.[0],
  );
  if (has('pom.xml') && !gradle) {
    const chosen = tests.match(/ (-(pl|s) +\S+|-P ?\S+)/g)?.join('') ?? '';
    // A module gets those that it depends on as jars. With no version in its name, a new jar replaces the old one.
    const goals = `${inModule ? 'package -DskipTests' : 'compile'} dependency:copy-dependencies -Dmdep.stripVersion`;
    const build = `${maven ?? (has('mvnw') ? './mvnw' : 'mvn')} -B -q${chosen}${chosen.includes('-pl') ? ' -am' : ''} ${goals}`;
    return { name: 'maven', build, files: {}, classPath: ['target/classes', 'target/dependency/*'] };
  }
  if (!GRADLE_FILES.some(has))
    throw new Problem(
      'there is no pom.xml or build.gradle. With another build tool, write the subject as docs/netty.md shows.',
    );
  const script = `${SUBJECTS}/class-path.gradle`;
  return {
    name: 'gradle',
    build: `${gradle ?? (has('gradlew') ? './gradlew' : 'gradle')} -q -I ${script} framecheckClassPath`,
    files: { [script]: template('gradle/class-path.gradle') },
    classPath: ['build/framecheck/classes', 'build/framecheck/lib/*'],
  };
}

/** The project's version of Java, or the oldest that the adapter runs on. */
function javaVersionOf(project: string): number {
  const inGradle =
    /(?:JavaLanguageVersion\.of\(|jvmToolchain\(|(?:source|target)Compatibility\s*=?\s*['"]?(?:JavaVersion\.VERSION_)?)(?:1[._])?(\d+)/;
  const found = versionIn(project, [
    ['.java-version', /^(?:\D\w*-)?(?:1\.)?(\d+)/],
    ['.sdkmanrc', /^java=(\d+)/m],
    ['.tool-versions', /^java\s+\D*(\d+)/m],
    ['pom.xml', /<(?:(?:maven\.compiler\.)?(?:release|source|target)|(?:java|jdk)\.version)>(?:1\.)?(\d+)</],
    ['build.gradle', inGradle],
    ['build.gradle.kts', inGradle],
  ]);
  return Math.max(11, Number(found ?? 21));
}

export const javaSetUp = (project: string, tool: string): Step[] => [
  [
    'uses: actions/setup-java@v5',
    'with:',
    '  distribution: temurin',
    `  java-version: ${javaVersionOf(project)}`,
    `  cache: ${tool}`,
  ],
];

export const java: Language = {
  markers: ['pom.xml', ...GRADLE_FILES],
  start(project, sources, named) {
    const classes = sources
      .filter((file) => file.endsWith('.java') && pathFrom(project, file).includes(MAIN))
      .flatMap(classesIn);
    const decoders = decodersAmong(classes);
    const isNamed = ({ type, name, file }: Found): boolean =>
      type === named || name === named || file === resolve(named ?? '');
    const chosen: Found | undefined = named === undefined ? decoders[0] : [...decoders, ...classes].find(isNamed);
    if (named !== undefined && !chosen)
      throw new Problem(
        `--decoder: ${
          unknown(
            'class',
            named,
            decoders.map(({ type }) => type),
          ).message
        }`,
      );
    const module = chosen ? pathFrom(project, chosen.file).split(MAIN)[0] : '';
    const tool = buildToolOf(project, module !== '');
    const classPath = tool.classPath.map((entry) => quoted(posix.join('..', module, entry)));
    const made = chosen
      ? `new ${chosen.type}(${chosen.params.map(argumentFor).join(', ')})`
      : 'new LineBasedFrameDecoder(65536)';
    const remarks: Remark[] = chosen ? [['Found', `${chosen.type}, which extends ${chosen.base}`]] : [];
    for (const { type } of decoders.filter((each) => each !== chosen).slice(0, 5))
      remarks.push(['Skipped', `${type}. Choose it with --decoder.`]);
    if (chosen?.params.length) remarks.push(['Guessed', `${made}, for ${chosen.params.join(', ')}`]);
    return {
      name: chosen ? subjectName(chosen) : 'lines',
      lines: ['jvm: {', `  classpath: [${classPath.join(', ')}],`, `  decoder: ${quoted(made)},`, '},'],
      example: chosen ? undefined : `${SUBJECTS}/lines.ts`,
      files: tool.files,
      remarks,
      setUp: javaSetUp(project, tool.name),
      build: tool.build,
    };
  },
};
