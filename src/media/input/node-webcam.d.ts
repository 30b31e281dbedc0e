/** The little of node-webcam that we use. It ships no types. */
declare module 'node-webcam' {
  interface Webcam {
    capture(path: string, done: (error: Error | null) => void): void;
  }
  const webcams: {
    create(options: { width: number; height: number; saveShots: boolean; device: string | false }): Webcam;
  };
  export default webcams;
}
