function pppolar_build(library_folder)
% PPPOLAR_BUILD  Compiles the MEX file that PPPOLAR_MODEL needs, beside this file.
%   The C library is by default in ../dpi. The MEX file remembers its path, so build again after moving it.
  here = fileparts(mfilename('fullpath'));
  if nargin < 1, library_folder = fullfile(here, '..', 'dpi'); end
  before = cd(library_folder);
  go_back = onCleanup(@() cd(before));
  library = fullfile(pwd, 'libpppolar.so');
  if ~exist(library, 'file'), error('pppolar:error', '%s is missing; `pppolar rtl` says where to get it', library); end
  % `mex` hands its arguments to a shell.
  if ~isempty(regexp(library, '[^\w/.+-]', 'once')), error('pppolar:error', '%s: move it to a path of letters, digits and _/.+-', library); end
  folder = pwd;
  cd(here);
  near = ['-Wl,-rpath,' folder];
  if ~exist('OCTAVE_VERSION', 'builtin'), near = ['LDFLAGS=$LDFLAGS ' near]; end
  mex('pppolar_mex.c', '-I../dpi', ['-L' folder], '-lpppolar', near);
end
