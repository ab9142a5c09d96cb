import { install, venvIn } from '../foreign/venv.ts';

export default function build(): void {
  install(venvIn(import.meta.dirname), 'aiostomp, msgpack, stompest.protocol, umsgpack');
}
