// Piping into a web stream calls none of its methods, so its chunks are seen in its transformer.

/** By the writable side of a `TransformStream`: who is told of each chunk. */
export const chunkListeners: WeakMap<object, (chunk: unknown) => void> = new WeakMap();

type Transformer = NonNullable<ConstructorParameters<typeof TransformStream>[0]>;

export function watchTransformStreams(): void {
  globalThis.TransformStream = new Proxy(TransformStream, {
    construct(target, [transformer, ...rest]: [Transformer | undefined], newTarget) {
      if (!transformer?.transform) return Reflect.construct(target, [transformer, ...rest], newTarget);
      const watched: Transformer = {
        start: transformer.start?.bind(transformer),
        flush: transformer.flush?.bind(transformer),
        transform(chunk, controller) {
          chunkListeners.get(stream.writable)?.(chunk);
          return transformer.transform?.(chunk, controller);
        },
      };
      const stream: TransformStream = Reflect.construct(
        target,
        [Object.assign({}, transformer, watched), ...rest],
        newTarget,
      );
      return stream;
    },
  });
}
