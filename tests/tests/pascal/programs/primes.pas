program Primes(output);
{ Strikes the multiples out of a set, and prints what is left. }
label 99;
const Limit = 200; PerLine = 10; Title = 'Primes, Eratosthenes'' way';
type Candidate = 2..Limit;
var left: set of Candidate;
    n, multiple, printed: integer;
begin
  writeln(Title);
  left := [2, 3..Limit];
  printed := 0;
  for n := 2 to Limit do
    if n in left then
    begin
      write(output, n:5);
      printed := printed + 1;
      if printed mod PerLine = 0 then writeln;
      multiple := n;
      repeat
        left := left - [multiple];
        multiple := multiple + n
      until multiple > Limit;
      if left = [] then goto 99
    end;
99:
  writeln('density ', printed / Limit * 1.0e2:6:2, '%')
end.
