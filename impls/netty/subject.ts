import { absence } from '../foreign/toolchain.ts';
import { builtFile, NEWEST } from './build.ts';
import { CODEC_IDS, nettyBuffers, nettySubject } from './codecs.ts';

export default NEWEST.map((version) => {
  const absent = absence({ tools: ['java', 'mvn'], built: builtFile(version) });
  if (absent) return { name: `netty@${version}`, absent };
  return [...CODEC_IDS.map((id) => nettySubject(version, id)), nettyBuffers(version)];
});
