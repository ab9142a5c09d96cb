// A Netty project and a Python one, each with a right decoder and one sample.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from './project.ts';

export interface Example {
  project: Project;
  /** The decoder's file, and code that may be added to it without harm. */
  edited?: string;
  edit?: string;
}

function projectOf(folder: string, fields: object): Project {
  const project = new Project('subject.json', { '.': `scripts/interop/${folder}` });
  const subject = { name: 'commands', samples: ['SET colour red\r\nGET café\r\n'], ...fields };
  writeFileSync(join(project.folder, project.subject), JSON.stringify(subject));
  return project;
}

export const OTHER_LANGUAGES: Record<string, () => Example> = {
  netty() {
    const jvm = { classpath: ['target/classes', 'target/dependency/*'], decoder: 'new com.acme.CommandDecoder()' };
    const project = projectOf('maven', { jvm });
    project.build = () =>
      execFileSync('mvn', ['-B', '-q', 'compile', 'dependency:copy-dependencies'], { cwd: project.folder });
    // A data file could be read by any code, so the two versions have to be compared.
    return { project, edited: 'pom.xml', edit: '\n' };
  },
  python: () => ({
    project: projectOf('python', { python: { decoder: 'acme.codec:Decoder' } }),
    edited: 'src/acme/codec.py',
    edit: '\nEDITED = 1\n',
  }),
};
