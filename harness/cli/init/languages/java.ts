import { existsSync } from 'node:fs';
import { basename, join, posix, resolve } from 'node:path';
import { Problem, unknown } from '../../../core/problem.ts';
import { pathFrom } from '../project.ts';
import type { Remark } from '../starter.ts';
import { quoted, subjectName } from '../subject-text.ts';
import { type Language, SUBJECTS, sourceText } from './language.ts';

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

export const java: Language = {
  marker: 'pom.xml',
  start(project, sources, named) {
    if (!existsSync(join(project, 'pom.xml')))
      throw new Problem('there is no pom.xml. With another build tool, write the subject as docs/netty.md shows.');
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
    const classPath = ['classes', 'dependency/*'].map((entry) => quoted(posix.join('..', module, 'target', entry)));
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
      files: {},
      remarks,
      setUp: [
        ['uses: actions/setup-java@v5', 'with:', '  distribution: temurin', '  java-version: 21', '  cache: maven'],
      ],
      // A module gets those that it depends on as jars.
      build: [`mvn -B -q ${module ? 'package -DskipTests' : 'compile'} dependency:copy-dependencies`],
    };
  },
};
