program Sorting(output);
var numbers: array [1..9] of integer; i: integer;

function Before(a, b: integer): boolean; forward;

procedure Sort(var items: array [low..high: integer] of integer;
               function less(a, b: integer): boolean; procedure done);
  var i: integer;

  procedure Sink(at: integer);
    var held: integer;
  begin
    if at > low then
      if less(items[at], items[at - 1]) then
      begin
        held := items[at]; items[at] := items[at - 1]; items[at - 1] := held;
        Sink(pred(at))
      end
  end;

begin
  for i := low + 1 to high do Sink(i);
  done
end;

function Before;
begin
  Before := (abs(a) < abs(b)) or (abs(a) = abs(b)) and (a < b)
end;

procedure Show;
begin
  for i := 9 downto 1 do write(numbers[10 - i], ' ':1)
end;

begin
  for i := 1 to 9 do numbers[i] := -(i * 7 mod 10) div 2;
  Sort(numbers, Before, Show)
end.
