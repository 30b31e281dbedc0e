/** A matrix as training/network.py saves it, in base64: a signed byte for each weight, and floats for each row. */
type SavedDense = Record<'weights' | 'scales' | 'biases', string>;

type SavedNetwork = Record<'first' | 'gates' | 'last', SavedDense>;

export function sigmoid(value: number): number {
  return 1 / (1 + Math.exp(-value));
}

/** Several times quicker than Math.tanh. */
function tanh(value: number): number {
  return 2 * sigmoid(2 * value) - 1;
}

class Dense {
  readonly outputs: Float64Array;
  private readonly weights: Float64Array;
  private readonly biases: Float32Array;

  constructor(saved: SavedDense) {
    const decode = (text: string): ArrayBuffer => Uint8Array.from(Buffer.from(text, 'base64')).buffer;
    const scales = new Float32Array(decode(saved.scales));
    const bytes = new Int8Array(decode(saved.weights));
    const columns = bytes.length / scales.length;
    this.weights = new Float64Array(bytes).map((byte, i) => byte * (scales[Math.floor(i / columns)] ?? 0));
    this.biases = new Float32Array(decode(saved.biases));
    this.outputs = new Float64Array(scales.length);
  }

  /** Four rows at a time, which reads each input once for all of them and keeps four sums in flight. */
  apply(inputs: Float64Array): Float64Array {
    const { weights, biases, outputs } = this;
    const columns = inputs.length;
    for (let row = 0; row < outputs.length; row += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let i = 0, at = row * columns; i < columns; i++, at++) {
        const input = inputs[i] as number;
        a += input * (weights[at] as number);
        b += input * (weights[at + columns] as number);
        c += input * (weights[at + 2 * columns] as number);
        d += input * (weights[at + 3 * columns] as number);
      }
      outputs[row] = a + (biases[row] as number);
      outputs[row + 1] = b + (biases[row + 1] as number);
      outputs[row + 2] = c + (biases[row + 2] as number);
      outputs[row + 3] = d + (biases[row + 3] as number);
    }
    return outputs;
  }
}

/** A rectified layer, an LSTM, and a linear layer that reads both. Every layer's rows come in fours. */
export class Network {
  private readonly first: Dense;
  private readonly gates: Dense;
  private readonly last: Dense;
  private readonly cells: Float64Array;
  /** The LSTM's outputs, then the first layer's. */
  private readonly hidden: Float64Array;

  constructor(saved: SavedNetwork) {
    this.first = new Dense(saved.first);
    this.gates = new Dense(saved.gates);
    this.last = new Dense(saved.last);
    this.cells = new Float64Array(this.gates.outputs.length / 4);
    this.hidden = new Float64Array(this.cells.length + this.first.outputs.length);
  }

  /** Takes the next inputs of a series. The logits that it gives are overwritten by the next step. */
  step(inputs: Float64Array): Float64Array {
    const { cells, hidden } = this;
    const size = cells.length;
    const first = this.first.apply(inputs);
    for (let i = 0; i < first.length; i++) hidden[size + i] = Math.max(0, first[i] ?? 0);
    const gates = this.gates.apply(hidden);
    for (let i = 0; i < size; i++) {
      const written = sigmoid(gates[i] ?? 0) * tanh(gates[2 * size + i] ?? 0);
      const cell = sigmoid(gates[size + i] ?? 0) * (cells[i] ?? 0) + written;
      cells[i] = cell;
      hidden[i] = sigmoid(gates[3 * size + i] ?? 0) * tanh(cell);
    }
    return this.last.apply(hidden);
  }
}
