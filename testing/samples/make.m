% Writes the samples in Octave's own formats. Run it in this folder.
A = [1.5 -2 0 0; 0 4 0 7]; Z = A * (1 + 2i); S = sparse(A); SZ = sparse(Z); k = int16([0; 1; 2]);
text = "a\n# name: A\n# type: scalar\n9"; T = ones(2, 1, 2); c = {1, [1 2]};
Problem.title = "a"; Problem.list = {5}; Problem.A = S; many = struct("A", {1, 2});
D = eye(2, 3); P = eye(3)([2 3 1], :); Q = P'; r = 0:0.1:0.3; down = 5:-2:0; z = 1 + 2i;
B = S > 1.5; f = @(x) x + z; found = find([0 1 1]); I = int8([1 2 3; 4 5 6]); E = zeros(0, 3);
global g; g = [1 NA];
save_header_format_string("# Created by Octave");
save -text octave.txt A Z S SZ k text T c Problem many D P Q r down z B f found I E g
save -v7 octave.mat A Z S SZ k text T c Problem many B
