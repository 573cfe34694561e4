/** The first line of a message that one agent sends another, by way of mu. */
export const HEADERS = {
  message: (sender: string): string => `Message from ${sender}`,
  question: (sender: string, id: number): string => `Question from ${sender}. Answer with: mu reply ${id} <text>`,
  reply: (sender: string, question: string): string => `Reply from ${sender} to: ${question}`,
  plan: (sender: string): string => `Plan from ${sender}`,
  verdict: (sender: string): string => `Verdict from ${sender}`,
};
