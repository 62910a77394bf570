// The encoder of encoder.chp, in MQT's format, with the data and the ancillas in registers of their own.
DITQASM 2.0;
qreg data [1][3];
qreg ancilla [2][3,3];
h ancilla[1];
csum data[0], ancilla[0];
csum ancilla[1], ancilla[0];
h data[0];
h data[0];
csum ancilla[1], data[0];
