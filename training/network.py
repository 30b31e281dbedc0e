"""The one kind of network that Glisten runs (src/audio/analysis/network.ts), its training and its file."""
import base64
import json
from pathlib import Path

import numpy as np
import torch
from torch import nn


class Network(nn.Module):
    def __init__(self, inputs, width, memory, outputs):
        super().__init__()
        self.first = nn.Linear(inputs, width)
        self.lstm = nn.LSTM(width, memory, batch_first=True)
        self.last = nn.Linear(memory + width, outputs)
        with torch.no_grad():
            # Cells start with memories of many lengths (Tallec and Ollivier's chrono initialisation).
            keep = torch.rand(memory) * 3
            self.lstm.bias_ih_l0[: 2 * memory] = torch.cat([-keep, keep])

    def forward(self, inputs):
        hidden = torch.relu(self.first(inputs))
        return self.last(torch.cat([self.lstm(hidden)[0], hidden], -1))

    def export(self, path):
        """Each weight is a byte, with a scale for each row."""
        lstm = self.lstm
        layers = {
            "first": (self.first.weight, self.first.bias),
            "gates": (torch.cat([lstm.weight_hh_l0, lstm.weight_ih_l0], 1), lstm.bias_ih_l0 + lstm.bias_hh_l0),
            "last": (self.last.weight, self.last.bias),
        }
        text, saved = lambda values, kind: base64.b64encode(values.astype(kind).tobytes()).decode(), {}
        for name, tensors in layers.items():
            weights, biases = (tensor.detach().numpy() for tensor in tensors)
            # Glisten works out four rows at a time.
            weights, biases = np.pad(weights, ((0, -len(biases) % 4), (0, 0))), np.pad(biases, (0, -len(biases) % 4))
            scales = np.abs(weights).max(1) / 127 + 1e-12
            small = np.round(weights / scales[:, None])
            saved[name] = {"weights": text(small, "i1"), "scales": text(scales, "<f4"), "biases": text(biases, "<f4")}
        Path(path).write_text(json.dumps(saved, indent=2) + "\n")


def fit(network, loss_of_batch, steps, rate, decay=0.05):
    losses = []
    torch.set_flush_denormal(True)
    optimizer = torch.optim.AdamW(network.parameters(), rate, betas=(0.9, 0.98), weight_decay=decay, fused=True)
    for step in range(1, steps + 1):
        optimizer.param_groups[0]["lr"] = rate * min(step / 40, 1, 2 * (1.01 - step / steps))
        optimizer.zero_grad()
        (loss := loss_of_batch()).backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimizer.step()
        losses.append(loss.item())
        if step % 200 == 0:
            print(f"step {step} of {steps}: loss {np.mean(losses[-200:]):.4f}", flush=True)
    return network
