import { z } from 'zod';

/** Dense layers from the inputs on. One layer with no activation is a linear model. */
export const layers = z
  .array(
    z.object({
      units: z.int().min(1).max(4096),
      activation: z.enum(['none', 'relu', 'tanh']).default('none'),
    }),
  )
  .min(1)
  .max(8);

/** Each is a mean over the batch. `cross_entropy` takes the last layer as logits, and one-hot targets. */
export const loss = z.discriminatedUnion('name', [
  z.object({ name: z.literal('squared') }),
  z.object({ name: z.literal('huber'), delta: z.number().positive().default(1) }),
  z.object({ name: z.literal('cross_entropy') }),
]);

export const architecture = z.object({ inputs: z.int().min(1), layers, loss });
export type Architecture = z.infer<typeof architecture>;

/** Stochastic gradient descent. Without `batchSize`, each step takes all of the examples. */
export const training = z.object({
  epochs: z.int().min(1).max(1000),
  batchSize: z.int().min(1).optional(),
  learningRate: z.number().positive(),
  weightDecay: z.number().min(0).default(0),
});
export type Training = z.infer<typeof training>;
