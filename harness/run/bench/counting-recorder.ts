import type { ByteBuf } from '../../../impls/reference/buffer/byte-buf.ts';
import { heartbeat } from '../../core/heartbeat.ts';
import { Recorder } from '../../executors/local/recorder.ts';

/** A recorder that counts frames, and neither copies nor keeps them. */
export class CountingRecorder extends Recorder {
  frames = 0;

  constructor(sync: boolean) {
    super(1, 'never', sync);
  }

  override readonly emit = (value: unknown): void => {
    this.frames++;
    if (typeof value === 'string' || value instanceof Uint8Array) this.bytes += value.length;
    else if (value instanceof ArrayBuffer) this.bytes += value.byteLength;
    else if (typeof (value as Partial<ByteBuf> | null)?.release === 'function') {
      this.bytes += (value as ByteBuf).readableBytes();
      (value as ByteBuf).release();
    }
    if (!this.wake) return;
    heartbeat.beat();
    this.wake();
  };
}
