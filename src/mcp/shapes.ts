import { z } from "zod";
import { STATUSES } from "../tasks/task";

/** Results gain fields over time, so their schemas allow more than they name. */
export const open = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> =>
  z.looseObject(shape) as z.ZodType as z.ZodType<z.output<z.ZodObject<Shape>>>;

export const taskId = "The task's id";
export const agentName = "The agent's name";
export const changed = z.boolean().describe("False when it was already so");

// Many clients give up on a call after a minute, whatever progress it reports.
export const timeout = z.number().min(0).default(50).describe("Seconds to wait; 0 for ever");

export const strings = z.array(z.string());

export const status = z.enum(STATUSES);

export const task = open({
  name: z.string(),
  title: z.string(),
  status,
  ownerName: z.string().nullable(),
  landing: z.enum(["pending", "landed", "failed"]).nullable(),
  needsPerson: z.string().nullable(),
});

export const neighbours = z.array(open({ name: z.string(), status }));

export const agent = open({ name: z.string(), status: z.string(), host: z.string().nullable(), tasks: strings });

export const nextSteps = z.array(open({ intent: z.string(), command: z.string() }));

export const sending = { id: z.number(), outcome: z.enum(["delivered", "sent", "queued", "unconfirmed"]) };
