import { install } from '../foreign/venv.ts';
import { VENV } from './environment.ts';

export default function build(): void {
  install(VENV, 'twisted.protocols.basic');
}
