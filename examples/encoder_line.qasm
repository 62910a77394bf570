// The encoder of encoder.chp, in DiZX's format, compiled for three qutrits in a line:
// it uses only h and cz, and no gate joins q[0] to q[2].
OPENQASM 2.0;
include "qelib1.inc";
quditdim 3
qreg q[3];
h q[1];
h q[2];
cz q[0], q[1];
hdg q[0];
hdg q[1];
czdg q[0], q[1];
h q[1];
cz q[1], q[2];
hdg q[1];
cz q[0], q[1];
hdg q[0];
